#include "model/toml.hpp"

#include <algorithm>
#include <cstdlib>
#include <optional>
#include <stdexcept>
#include <utility>

#include "model/text.hpp"
#include "screenmatch/spec.hpp"

namespace screenmatch::plugin::toml {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;
constexpr std::string_view kDigits = "0123456789";
constexpr std::string_view kKeyCharacters =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";

// Both move the start of `text` out of it.
bool take_from(std::string_view& text, std::string_view expected) {
    const bool found = text.substr(0, expected.size()) == expected;
    text.remove_prefix(found ? expected.size() : 0);
    return found;
}

std::string_view take_all_from(std::string_view& text, std::string_view characters) {
    const std::string_view taken = text.substr(0, text.find_first_not_of(characters));
    text.remove_prefix(taken.size());
    return taken;
}

Value make(Kind kind, double number = 0) {
    Value value;
    value.kind = kind;
    value.number = number;
    return value;
}

// A number such as -1.5e3, rounded correctly whatever locale the host has set.
std::optional<double> parse_decimal(std::string_view word) {
    const auto take_sign = [&] { return !take_from(word, "+") && take_from(word, "-") ? -1 : 1; };
    const auto take_digits = [&] { return std::string(take_all_from(word, kDigits)); };
    const int sign = take_sign();
    const std::string whole = take_digits();
    const std::string fraction = take_from(word, ".") ? take_digits() : "0";
    const bool scaled = take_from(word, "e") || take_from(word, "E");
    const int direction = scaled ? take_sign() : 1;
    const std::string power = scaled ? take_digits() : "0";
    // With a leading zero, it may be what follows a decimal comma in a list.
    if (!word.empty() || whole.empty() || (whole[0] == '0' && whole.size() > 1) ||
        fraction.empty() || power.empty() || power.size() > 4) {
        return std::nullopt;
    }
    // The decimal point is all that strtod takes from the locale, so it is given none.
    const int exponent = direction * std::stoi(power) - static_cast<int>(fraction.size());
    return sign * std::strtod((whole + fraction + 'e' + std::to_string(exponent)).c_str(), nullptr);
}

class Parser {
  public:
    explicit Parser(std::string_view text) : text_(text), rest_(text) {}

    Value document() {
        Value root;
        Value* table = &root;
        take("\xef\xbb\xbf");  // Notepad's byte-order mark
        for (skip_blank_lines(); !rest_.empty(); skip_blank_lines()) {
            if (take("[")) {
                table = &header(root);
            } else {
                assignment(*table, 0);
            }
            require(take_line_end() || rest_.empty(),
                    "there is more after the value. Is it a decimal comma or a triple quote?");
        }
        return root;
    }

  private:
    void require(bool condition, const char* problem) const {
        if (!condition) {
            const auto line = 1 + std::count(text_.begin(), text_.end() - rest_.size(), '\n');
            throw std::invalid_argument("in line " + std::to_string(line) + ", " + problem);
        }
    }

    bool take(std::string_view expected) { return take_from(rest_, expected); }

    std::string_view take_all(std::string_view characters) {
        return take_all_from(rest_, characters);
    }

    void skip_spaces() { take_all(" \t"); }

    // With any comment before it.
    bool take_line_end() {
        skip_spaces();
        if (take("#")) {
            rest_.remove_prefix(std::min(rest_.find_first_of("\r\n"), rest_.size()));
        }
        return take("\r\n") || take("\n") || take("\r");
    }

    void skip_blank_lines() {
        while (take_line_end()) {
        }
    }

    char take_quoted() {
        require(!rest_.empty() && rest_[0] != '\n', "a quotation mark is missing.");
        const char character = rest_[0];
        rest_.remove_prefix(1);
        return character;
    }

    void escape(std::string& text) {
        const char letter = take_quoted();
        if (const std::size_t at = std::string_view("btnfr\"\\").find(letter); at != kNowhere) {
            text += "\b\t\n\f\r\"\\"[at];
            return;
        }
        const std::string digits(rest_.substr(0, 4));
        require(letter == 'u' && digits.size() == 4 &&
                    digits.find_first_not_of("0123456789abcdefABCDEF") == kNowhere &&
                    append_utf8(text, std::stoul(digits, nullptr, 16)),
                "a backslash starts no known escape.");
        rest_.remove_prefix(digits.size());
    }

    std::optional<std::string> string() {
        const bool escapes = take("\"");
        if (!escapes && !take("'")) {
            return std::nullopt;
        }
        std::string text;
        while (!take(escapes ? "\"" : "'")) {
            if (escapes && take("\\")) {
                escape(text);
            } else {
                text += take_quoted();
            }
        }
        return text;
    }

    std::string key() {
        skip_spaces();
        std::optional<std::string> name = string();
        if (!name) {
            name = take_all(kKeyCharacters);
            require(!name->empty(), "a name is expected.");
        }
        skip_spaces();
        return *name;
    }

    Value word() {
        const std::string_view start = rest_;
        while (!take_all(kKeyCharacters).empty() || !take_all("+.:").empty()) {
        }
        const std::string_view text = start.substr(0, start.size() - rest_.size());
        if (text == "true" || text == "false") {
            return make(Kind::Boolean, text == "true" ? 1 : 0);
        }
        if (const std::optional<double> number = parse_decimal(text)) {
            return make(Kind::Number, *number);
        }
        const std::string_view size = trim(text, "+-");
        require(size == "inf" || size == "nan" || text.find_first_of(kDigits) == 0,
                "a number, true, false or text in straight quotes is expected.");
        take_all(" 0123456789:.+-Z");  // the time that may follow a date
        return make(Kind::Other);
    }

    Value array(int depth) {
        Value list = make(Kind::Array);
        for (skip_blank_lines(); !take("]"); skip_blank_lines()) {
            list.items.push_back(value(depth));
            skip_blank_lines();
            require(take(",") || rest_.substr(0, 1) == "]",
                    "a comma or a closing bracket is expected.");
        }
        return list;
    }

    Value inline_table(int depth) {
        Value table;
        for (skip_spaces(); !take("}"); skip_spaces()) {
            require(table.members.empty() || take(","), "a comma or a closing brace is expected.");
            assignment(table, depth);
        }
        return table;
    }

    Value value(int depth) {
        // Reading and freeing recurse, on the host's stack.
        require(depth <= spec::kMaxTomlDepth, "lists or tables are nested too deeply.");
        if (std::optional<std::string> quoted = string()) {
            Value text = make(Kind::String);
            text.text = std::move(*quoted);
            return text;
        }
        return take("[") ? array(depth + 1) : take("{") ? inline_table(depth + 1) : word();
    }

    // A new member, or the one that has this name already.
    static Value& member(Value& table, const std::string& name, Kind kind) {
        return *table.members.try_emplace(name, std::make_unique<Value>(make(kind))).first->second;
    }

    void assignment(Value& table, int depth) {
        const std::string name = key();
        require(take("="), "= is expected after one name, with no dots or spaces.");
        require(table.members.count(name) == 0, "a name is used twice.");
        skip_spaces();
        member(table, name, Kind::Other) = value(depth);
    }

    // Reads the rest of [a], [a.b] or [[a.b]], and returns the table that the next lines fill.
    Value& header(Value& root) {
        const bool list = take("[");
        const std::string name = key();
        const bool known = root.members.count(name) != 0;
        Value& table = member(root, name, list ? Kind::Other : Kind::Table);
        bool inner = false;
        for (; take("."); inner = true) {
            member(table, key(), Kind::Other);
        }
        require(take(list ? "]]" : "]"), "a closing bracket is expected.");
        if (list || inner) {
            return discarded_ = Value();
        }
        require(!known, "a name is used twice.");
        return table;
    }

    std::string_view text_;
    std::string_view rest_;
    Value discarded_;
};

}  // namespace

Value parse(std::string_view text) {
    if (!is_utf8(text)) {
        throw std::invalid_argument("it is not UTF-8 text.");
    }
    return Parser(text).document();
}

}  // namespace screenmatch::plugin::toml
