// The values of one node's controls, which the host keeps.
#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "controls/controls.hpp"
#include "host/host.hpp"

namespace screenmatch::plugin {

struct Change {
    std::string name;
    std::variant<double, std::string> value;
};

class Parameters {
  public:
    Parameters(const Host& host, ofx::Effect* effect);

    // A number, count, switch or menu. Throws at an entry that the menu does not have.
    [[nodiscard]] double number(std::string_view name, double time) const;
    [[nodiscard]] std::string text(std::string_view name, double time) const;

    // The same, as an int, a bool or an enumeration.
    template <typename Value = int>
    [[nodiscard]] Value choice(std::string_view name, double time) const {
        return static_cast<Value>(static_cast<int>(number(name, time)));
    }

    // What a menu shows.
    [[nodiscard]] const char* label(std::string_view name, double time) const;

    // Both only while the host reports a change. An edit is one step of undo.
    void set(const Change& change);
    void edit(const char* label, const std::vector<Change>& changes, double time);
    // For when the host reports one of those changes.
    void continue_edit();

    // A control is greyed out, or where the host allows, taken off the panel as well.
    void enable(std::string_view name, bool enabled);
    void reveal(std::string_view name, bool revealed);

  private:
    struct Entry {
        const Control* control = nullptr;
        ofx::Param* handle = nullptr;
        ofx::PropertySet* properties = nullptr;
    };

    [[nodiscard]] const Entry& named(std::string_view name) const;
    [[nodiscard]] double stored_number(const Entry& entry, double time) const;
    void flag(std::string_view name, const char* property, bool value);

    const Host* host_;
    ofx::ParamSet* set_ = nullptr;
    std::vector<Entry> entries_;   // in the order of the controls
    std::vector<Change> waiting_;  // the next comes last
};

}  // namespace screenmatch::plugin
