#include "controls/parameters.hpp"

#include <map>
#include <memory>
#include <stdexcept>
#include <utility>

#include "host/properties.hpp"

namespace screenmatch::plugin {

Parameters::Parameters(const Host& host, ofx::Effect* effect) : host_(&host) {
    expect(host.effect.getParamSet(effect, &set_), "the parameters");
    entries_.reserve(controls().size());
    for (const Control& control : controls()) {
        Entry& entry = entries_.emplace_back();
        entry.control = &control;
        if (control.kind != Kind::Group) {
            expect(host.parameter.paramGetHandle(set_, control.name.c_str(), &entry.handle,
                                                 &entry.properties),
                   control.name);
        }
    }
}

const Parameters::Entry& Parameters::named(std::string_view name) const {
    // All nodes share this, since MLT makes one for each frame.
    static const auto places = [] {
        std::map<std::string_view, std::size_t> found;
        for (const Control& control : controls()) {
            found.emplace(control.name, found.size());
        }
        return found;
    }();
    return entries_[places.at(name)];
}

double Parameters::stored_number(const Entry& entry, double time) const {
    const Control& control = *entry.control;
    if (control.kind == Kind::Number) {
        double value = 0;
        expect(host_->parameter.paramGetValueAtTime(entry.handle, time, &value), control.name);
        return value;
    }
    int value = 0;
    expect(host_->parameter.paramGetValueAtTime(entry.handle, time, &value), control.name);
    return value;
}

double Parameters::number(std::string_view name, double time) const {
    const Entry& entry = named(name);
    const Control& control = *entry.control;
    const double value = stored_number(entry, time);
    if (control.kind == Kind::Menu &&
        (value < 0 || value >= static_cast<double>(control.options.size()))) {
        throw std::invalid_argument("the menu '" + control.label + "' has no entry " +
                                    std::to_string(static_cast<int>(value)) +
                                    ". If a later release saved the project, upgrade the plugin.");
    }
    return value;
}

std::string Parameters::text(std::string_view name, double time) const {
    const char* value = nullptr;
    expect(host_->parameter.paramGetValueAtTime(named(name).handle, time, &value), name);
    return value == nullptr ? "" : value;
}

const char* Parameters::label(std::string_view name, double time) const {
    return named(name).control->options.at(choice(name, time));
}

void Parameters::set(const Change& change) {
    const Entry& entry = named(change.name);
    const auto set_value = host_->parameter.paramSetValue;
    const auto* text = std::get_if<std::string>(&change.value);
    const double number = text == nullptr ? std::get<double>(change.value) : 0;
    expect(text != nullptr ? set_value(entry.handle, text->c_str())
           : entry.control->kind == Kind::Number
               ? set_value(entry.handle, number)
               : set_value(entry.handle, static_cast<int>(number)),
           "to set " + change.name);
}

void Parameters::edit(const char* label, const std::vector<Change>& changes, double time) {
    const bool begun = host_->parameter.paramEditBegin(set_, label) == ofx::kStatOK;
    const auto finish = [begun](Parameters* self) {
        self->waiting_.clear();
        if (begun) {
            self->host_->parameter.paramEditEnd(self->set_);
        }
    };
    const std::unique_ptr<Parameters, decltype(finish)> finisher(this, finish);
    if (host_->make != Make::Natron) {
        for (const Change& change : changes) {
            set(change);
        }
        return;
    }
    // Natron ends an edit when any action returns, such as the one that reports a change of ours.
    // So the step is opened with the old values, which it does not report, and each change is made
    // while it reports the one before.
    for (Change old : changes) {
        if (auto* stored = std::get_if<double>(&old.value)) {
            *stored = stored_number(named(old.name), time);
        } else {
            old.value = text(old.name, time);
        }
        set(old);
    }
    waiting_.assign(changes.rbegin(), changes.rend());
    continue_edit();
}

void Parameters::continue_edit() {
    while (!waiting_.empty()) {
        const Change next = std::move(waiting_.back());
        waiting_.pop_back();
        set(next);
    }
}

void Parameters::enable(std::string_view name, bool enabled) {
    flag(name, ofx::kParamPropEnabled, enabled);
}

void Parameters::reveal(std::string_view name, bool revealed) {
    enable(name, revealed);
    flag(name, ofx::kParamPropSecret, !revealed);
}

void Parameters::flag(std::string_view name, const char* property, bool value) {
    Properties properties(*host_, named(name).properties);
    if (properties.integer(property) != (value ? 1 : 0)) {
        properties.set(property, value ? 1 : 0);
    }
}

}  // namespace screenmatch::plugin
