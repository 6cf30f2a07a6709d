// A reader of TOML as the Python package writes it, and as people edit that: with comments, single
// quotes and Windows line ends. It has no dotted keys and no strings of several lines.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace screenmatch::plugin::toml {

// Other is what only a model's notes can be: a date, a list of tables, or a table within a table.
enum class Kind : std::uint8_t { Table, Array, String, Number, Boolean, Other };

struct Value {
    Kind kind = Kind::Table;
    double number = 0;  // also 0 or 1 for a boolean
    std::string text;
    std::vector<Value> items;
    std::map<std::string, std::unique_ptr<Value>> members;
};

// Throws std::invalid_argument, naming the line.
Value parse(std::string_view text);

}  // namespace screenmatch::plugin::toml
