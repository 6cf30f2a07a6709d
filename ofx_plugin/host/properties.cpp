#include "host/properties.hpp"

namespace screenmatch::plugin {

Properties Properties::of(const Host& host, ofx::Effect* effect) {
    ofx::PropertySet* set = nullptr;
    expect(host.effect.getPropertySet(effect, &set), "the effect's properties");
    return {host, set};
}

ofx::Status Properties::set(const char* name, int value, int index) {
    return set_ == nullptr ? ofx::kStatErrBadHandle : suite_->propSetInt(set_, name, index, value);
}

ofx::Status Properties::set(const char* name, double value, int index) {
    return set_ == nullptr ? ofx::kStatErrBadHandle
                           : suite_->propSetDouble(set_, name, index, value);
}

ofx::Status Properties::set(const char* name, const char* value, int index) {
    return set_ == nullptr ? ofx::kStatErrBadHandle
                           : suite_->propSetString(set_, name, index, value);
}

ofx::Status Properties::set_pointer(const char* name, void* value) {
    return set_ == nullptr ? ofx::kStatErrBadHandle : suite_->propSetPointer(set_, name, 0, value);
}

template <typename Value, typename Getter>
std::optional<Value> Properties::get(Getter getter, const char* name, int index) const {
    Value value{};
    if (set_ == nullptr || getter(set_, name, index, &value) != ofx::kStatOK) {
        return std::nullopt;
    }
    return value;
}

std::optional<int> Properties::integer(const char* name, int index) const {
    return get<int>(suite_->propGetInt, name, index);
}

std::optional<double> Properties::number(const char* name, int index) const {
    return get<double>(suite_->propGetDouble, name, index);
}

std::string_view Properties::text(const char* name) const {
    const char* value = get<char*>(suite_->propGetString, name, 0).value_or(nullptr);
    return value == nullptr ? "" : value;
}

void* Properties::pointer(const char* name) const {
    return get<void*>(suite_->propGetPointer, name, 0).value_or(nullptr);
}

std::optional<std::array<int, 4>> Properties::corners(const char* name) const {
    std::array<int, 4> corners{};
    for (int i = 0; i < 4; ++i) {
        const std::optional<int> value = integer(name, i);
        if (!value) {
            return std::nullopt;
        }
        corners[i] = *value;
    }
    return corners;
}

}  // namespace screenmatch::plugin
