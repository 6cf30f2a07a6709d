// The host's suites, and its property sets.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include "host/openfx.hpp"

namespace screenmatch::plugin {

// Ends an action with a status of its own. Other exceptions end it with kStatFailed.
class Failure : public std::runtime_error {
  public:
    Failure(ofx::Status status, const std::string& text) : runtime_error(text), status_(status) {}
    [[nodiscard]] ofx::Status status() const { return status_; }

  private:
    ofx::Status status_;
};

// Throws unless `status`, the host's answer to a request for `what`, is kStatOK.
void expect(ofx::Status status, std::string_view what);

struct Suites {
    const ofx::PropertySuiteV1* property = nullptr;
    const ofx::ImageEffectSuiteV1* effect = nullptr;
    const ofx::ParameterSuiteV1* parameter = nullptr;
    // The rest may be null.
    const ofx::MultiThreadSuiteV1* threads = nullptr;
    const ofx::MessageSuiteV1* message = nullptr;
    const ofx::MessageSuiteV2* lasting_message = nullptr;
};

Suites fetch_suites(const ofx::Host& host);

// Any property may be missing: getters then give nothing, and the setters' status can be ignored.
class Properties {
  public:
    Properties(const Suites& suites, ofx::PropertySet* set) : suite_(suites.property), set_(set) {}
    static Properties of(const Suites& suites, ofx::Effect* effect);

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
