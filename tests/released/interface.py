"""What a program can rely on: the public names, their arguments, and the commands' flags."""

import dataclasses
import importlib
import inspect

import click

from screenmatch.cli._main import program  # click has no other way to list the flags

# As docs/api.md gives them. None stands for the module's `__all__`.
PUBLIC = {
    "screenmatch": None,
    "screenmatch.luts": None,
    "screenmatch.plugin": ["bundle_path", "install", "uninstall"],
    "screenmatch.research.appearance": None,
    "screenmatch.research.fitting": None,
    "screenmatch.research.means": ["summarise"],
    "screenmatch.research.published": ["paper_means"],
    "screenmatch.research.responses": None,
    "screenmatch.research.stimuli": None,
    "screenmatch.research.validation": ["validate"],
}


def arguments(function):
    """Return each argument as its name, its kind and whether it may be left out."""
    return [
        f"{each.name} {each.kind.name} {'required' if _required(each) else 'optional'}"
        for each in inspect.signature(function).parameters.values()
    ]


def _required(parameter):
    gathers = parameter.kind in (parameter.VAR_POSITIONAL, parameter.VAR_KEYWORD)
    return parameter.default is parameter.empty and not gathers


def members(cls):
    names = {name for name in dir(cls) if not name.startswith("_")}
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls) if field.name[0] != "_"}
    return names | ({"__call__"} & set(vars(cls)))


def names():
    """Return every public name, with its arguments if it can be called."""
    found = {}
    for module_name, listed in PUBLIC.items():
        module = importlib.import_module(module_name)
        for name in listed or module.__all__:
            value, key = getattr(module, name), f"{module_name}:{name}"
            is_class = inspect.isclass(value) and not issubclass(value, BaseException)
            found[key] = arguments(value) if is_class or inspect.isfunction(value) else None
            for member in sorted(members(value)) if is_class else ():
                own = getattr(value, member, None)
                is_ours = inspect.isfunction(own) or inspect.ismethod(own)
                found[f"{key}.{member}"] = arguments(own) if is_ours else None
    return found


def commands(command=program, path="screenmatch"):
    """Return every command's flags and arguments, each with how it is used."""
    found = {path: {}}
    places = [each for each in command.params if isinstance(each, click.Argument)]
    for each in command.params:
        spellings = [f"#{places.index(each) + 1}"] if each in places else each.opts
        for spelling in [*spellings, *each.secondary_opts]:
            found[path][spelling] = {
                "values": 0 if getattr(each, "is_flag", False) else each.nargs,
                "repeats": each.multiple,
                "required": each.required,
                "choices": [str(choice) for choice in getattr(each.type, "choices", ())],
            }
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            found |= commands(command.get_command(context, name), f"{path} {name}")
    return found
