// The host: its suites of functions, and the ways in which it differs from other hosts.
#pragma once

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

// The hosts that need something which would be wrong in the others.
enum class Make : unsigned char { Other, Natron, Nuke, Resolve, Mlt };

// Any suite may be missing, and any function of a suite may be null. In these copies every function
// can be called: one that the host lacks answers kStatErrUnsupported, and `abort` says no.
struct Host {
    ofx::PropertySuiteV1 property{};
    ofx::ImageEffectSuiteV1 effect{};
    ofx::ParameterSuiteV1 parameter{};
    ofx::MultiThreadSuiteV1 threads{};
    ofx::MessageSuiteV2 message{};
    Make make = Make::Other;
};

// Throws if the host lacks a function without which no frame can be rendered rightly.
Host meet(const ofx::Host& offered);

}  // namespace screenmatch::plugin
