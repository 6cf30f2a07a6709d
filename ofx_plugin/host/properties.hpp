// The host's property sets.
#pragma once

#include <array>
#include <optional>
#include <string_view>

#include "host/host.hpp"

namespace screenmatch::plugin {

// Any property may be missing: getters then give nothing, and the setters' status can be ignored.
class Properties {
  public:
    Properties(const Host& host, ofx::PropertySet* set) : suite_(&host.property), set_(set) {}
    static Properties of(const Host& host, ofx::Effect* effect);

    ofx::Status set(const char* name, int value, int index = 0);
    ofx::Status set(const char* name, double value, int index = 0);
    ofx::Status set(const char* name, const char* value, int index = 0);
    ofx::Status set_pointer(const char* name, void* value);

    [[nodiscard]] std::optional<int> integer(const char* name, int index = 0) const;
    [[nodiscard]] std::optional<double> number(const char* name, int index = 0) const;
    [[nodiscard]] std::string_view text(const char* name) const;
    [[nodiscard]] void* pointer(const char* name) const;
    [[nodiscard]] std::optional<std::array<int, 4>> corners(const char* name) const;

  private:
    template <typename Value, typename Getter>
    std::optional<Value> get(Getter getter, const char* name, int index) const;

    const ofx::PropertySuiteV1* suite_;
    ofx::PropertySet* set_;
};

}  // namespace screenmatch::plugin
