// The values of one node's controls, which the host keeps.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "controls/controls.hpp"
#include "host/host.hpp"

namespace screenmatch::plugin {

class Parameters {
  public:
    Parameters(const Suites& suites, ofx::Effect* effect);

    // A number, count, switch or menu. Throws at an entry that the menu does not have.
    [[nodiscard]] double number(std::string_view name, double time) const;
    [[nodiscard]] std::string text(std::string_view name, double time) const;

    // The same, as an int, a bool or an enumeration.
    template <typename Value = int>
    [[nodiscard]] Value choice(std::string_view name, double time) const {
        return static_cast<Value>(static_cast<int>(number(name, time)));
    }

    // Only while the host reports a change.
    void set(std::string_view name, double value);
    void set(std::string_view name, const std::string& value);
    // Makes the changes of `edits` one step of undo.
    void edit(const char* label, const std::function<void()>& edits);

    void enable(std::string_view name, bool enabled);

  private:
    struct Entry {
        const Control* control = nullptr;
        ofx::Param* handle = nullptr;
        ofx::PropertySet* properties = nullptr;
    };

    Suites suites_;
    ofx::ParamSet* set_ = nullptr;
    std::map<std::string_view, Entry> entries_;
};

}  // namespace screenmatch::plugin
