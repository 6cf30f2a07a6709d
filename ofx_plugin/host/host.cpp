#include "host/host.hpp"

#include <utility>

#include "host/properties.hpp"

namespace screenmatch::plugin {
namespace {

constexpr auto kIsNatron = "NatronOfxHostIsNatron";  // Natron can be set to give another's name

template <typename Suite>
Suite fetch(const ofx::Host& offered, const char* name, int version) {
    const auto* suite = static_cast<const Suite*>(offered.fetchSuite(offered.host, name, version));
    return suite == nullptr ? Suite{} : *suite;
}

template <typename... Functions>
void insist_on(Functions... functions) {
    if (((functions == nullptr) || ...)) {
        throw Failure(ofx::kStatErrMissingHostFeature, "the host lacks a function that all have.");
    }
}

template <typename... Arguments>
ofx::Status unsupported(Arguments... /*ignored*/) {
    return ofx::kStatErrUnsupported;
}

template <typename... Arguments>
ofx::Status unsupported_variadic(Arguments... /*ignored*/, ...) {
    return ofx::kStatErrUnsupported;
}

template <typename... Arguments>
void do_without(ofx::Status (*&function)(Arguments...)) {
    function = function == nullptr ? unsupported<Arguments...> : function;
}

template <typename... Arguments>
void do_without(ofx::Status (*&function)(Arguments..., ...)) {
    function = function == nullptr ? unsupported_variadic<Arguments...> : function;
}

// One of a pair is of no use alone, and may not even be a function: where Resolve 14's
// setPersistentMessage is null, its clearPersistentMessage is reported to be garbage.
template <typename First, typename Second>
void do_without_either(First& first, Second& second) {
    if (first == nullptr || second == nullptr) {
        do_without(first = nullptr);
        do_without(second = nullptr);
    }
}

Make make_of(const Properties& host) {
    if (host.integer(kIsNatron).value_or(0) != 0) {
        return Make::Natron;
    }
    const std::string_view name = host.text(ofx::kPropName);
    for (const auto& [start, make] :
         {std::pair<std::string_view, Make>{"fr.inria.Natron", Make::Natron},
          {"uk.co.thefoundry.nuke", Make::Nuke},
          {"DaVinciResolve", Make::Resolve},
          {"MLT", Make::Mlt}}) {
        if (name.substr(0, start.size()) == start) {
            return make;
        }
    }
    return Make::Other;
}

}  // namespace

void expect(ofx::Status status, std::string_view what) {
    if (status != ofx::kStatOK) {
        throw Failure(status == ofx::kStatErrMemory ? status : ofx::kStatFailed,
                      "the host refused " + std::string(what) + " (OpenFX status " +
                          std::to_string(status) + ").");
    }
}

Host meet(const ofx::Host& offered) {
    Host host{fetch<ofx::PropertySuiteV1>(offered, ofx::kPropertySuite, 1),
              fetch<ofx::ImageEffectSuiteV1>(offered, ofx::kImageEffectSuite, 1),
              fetch<ofx::ParameterSuiteV1>(offered, ofx::kParameterSuite, 1),
              fetch<ofx::MultiThreadSuiteV1>(offered, ofx::kMultiThreadSuite, 1),
              fetch<ofx::MessageSuiteV2>(offered, ofx::kMessageSuite, 2)};
    auto& [property, effect, parameter, threads, message, make] = host;
    insist_on(property.propSetPointer, property.propSetString, property.propSetDouble,
              property.propSetInt, property.propGetPointer, property.propGetString,
              property.propGetDouble, property.propGetInt);
    insist_on(effect.getPropertySet, effect.getParamSet, effect.clipDefine, effect.clipGetHandle,
              effect.clipGetImage);
    insist_on(parameter.paramDefine, parameter.paramGetHandle, parameter.paramGetValueAtTime);

    do_without(effect.clipReleaseImage);
    do_without(effect.clipGetRegionOfDefinition);
    if (effect.abort == nullptr) {
        effect.abort = [](ofx::Effect* /*effect*/) { return 0; };
    }
    do_without(parameter.paramSetValue);
    do_without_either(parameter.paramEditBegin, parameter.paramEditEnd);
    do_without_either(threads.multiThread, threads.multiThreadNumCPUs);
    if (const auto first = fetch<ofx::MessageSuiteV1>(offered, ofx::kMessageSuite, 1);
        first.message != nullptr) {
        message.message = first.message;
    }
    do_without(message.message);
    do_without_either(message.setPersistentMessage, message.clearPersistentMessage);
    make = make_of({host, offered.host});
    return host;
}

}  // namespace screenmatch::plugin
