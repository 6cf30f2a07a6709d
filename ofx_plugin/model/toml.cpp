#include "model/toml.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <stdexcept>
#include <utility>

#include "model/text.hpp"
#include "screenmatch/spec.hpp"

namespace screenmatch::plugin::toml {
namespace {

// Reading and freeing recurse, on the host's stack.
constexpr std::size_t kMaxDepth = spec::kMaxTomlDepth;
constexpr std::size_t kMaxWork = std::size_t{2} * spec::kMaxTomlBytes;  // all the keys' depths
constexpr std::size_t kMaxToken = 1000;  // characters in a bare key or a number
constexpr std::size_t kNowhere = std::string_view::npos;
constexpr std::string_view kDigits = "0123456789";
constexpr std::string_view kKeyCharacters =
    "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-";

Value make(Kind kind, Origin origin = Origin::Literal, double number = 0) {
    Value value;
    value.kind = kind;
    value.origin = origin;
    value.number = number;
    return value;
}

// The value of a digit in bases up to 16, else 16.
int digit_value(char character) {
    const std::size_t at = std::string_view("0123456789abcdefABCDEF").find(character);
    return at == kNowhere ? 16 : static_cast<int>(at < 16 ? at : at - 6);
}

std::optional<double> parse_integer(std::string_view digits, int base) {
    if (digits.empty() || trim(digits, "_") != digits || digits.find("__") != kNowhere) {
        return std::nullopt;
    }
    double value = 0;
    for (const char digit : digits) {
        if (digit != '_' && digit_value(digit) >= base) {
            return std::nullopt;
        }
        value = digit == '_' ? value : value * base + digit_value(digit);
    }
    return value;
}

std::optional<double> parse_number(std::string_view word) {
    for (const auto& [prefix, base] : {std::pair{"0x", 16}, {"0o", 8}, {"0b", 2}}) {
        if (word.substr(0, 2) == prefix) {
            return parse_integer(word.substr(2), base);
        }
    }
    const std::string_view size = word.substr(word.find_first_of("+-") == 0 ? 1 : 0);
    if (size == "inf" || size == "nan") {
        return NAN;  // no constant of a model may be either
    }
    // TOML has no leading zeros, and digits on both sides of a point.
    const std::size_t point = size.find('.');
    if (size.find_first_of(kDigits) != 0 ||
        (size[0] == '0' && size.find_first_of("0123456789_", 1) == 1) ||
        (point != kNowhere && size.find_first_of(kDigits, point) != point + 1)) {
        return std::nullopt;
    }
    return parse_decimal(word);
}

class Parser {
  public:
    explicit Parser(std::string_view text) : text_(text) {}

    Value document() {
        Value root;
        Value* table = &root;
        std::size_t depth = 0;
        for (skip_blank_lines(); at_ < text_.size(); skip_blank_lines()) {
            if (take("[")) {
                table = &header(root, depth);
            } else {
                assignment(*table, depth);
            }
            skip_comment();
            require(at_ == text_.size() || take("\n"), "the line should end here");
        }
        return root;
    }

  private:
    void require(bool condition, const char* problem) const {
        if (!condition) {
            const auto line = 1 + std::count(text_.begin(), text_.begin() + at_, '\n');
            throw std::invalid_argument("not valid TOML: in line " + std::to_string(line) + ", " +
                                        problem + ".");
        }
    }

    // The text holds no zero, so that marks its end.
    [[nodiscard]] char peek(std::size_t ahead = 0) const {
        return at_ + ahead < text_.size() ? text_[at_ + ahead] : '\0';
    }

    bool take(std::string_view expected) {
        const bool found = text_.substr(at_, expected.size()) == expected;
        at_ += found ? expected.size() : 0;
        return found;
    }

    std::string_view take_all(std::string_view characters) {
        const std::size_t start = at_;
        at_ = std::min(text_.find_first_not_of(characters, at_), text_.size());
        return text_.substr(start, at_ - start);
    }

    std::string_view take_token() {
        const std::string_view token = take_all(kKeyCharacters);
        require(token.size() <= kMaxToken, "a key or a number is too long");
        return token;
    }

    char take_printable() {
        const char character = peek();
        require(character != '\0' && character != '\n', "a quotation mark is missing");
        require(character == '\t' ||
                    (static_cast<std::uint8_t>(character) >= 0x20 && character != '\x7f'),
                "there is a control character");
        ++at_;
        return character;
    }

    void skip_spaces() { take_all(" \t"); }

    void skip_comment() {
        skip_spaces();
        if (take("#")) {
            while (peek() != '\0' && peek() != '\n') {
                take_printable();
            }
        }
    }

    void skip_blank_lines() {
        do {
            skip_comment();
        } while (take("\n"));
    }

    void escape(std::string& text, bool multiline) {
        if (multiline && (peek() == ' ' || peek() == '\t' || peek() == '\n')) {
            require(take_all(" \t\n").find('\n') != kNowhere, "a backslash escapes nothing");
            return;
        }
        const char letter = take_printable();
        if (const std::size_t at = std::string_view("btnfr\"\\").find(letter); at != kNowhere) {
            text += "\b\t\n\f\r\"\\"[at];
            return;
        }
        require(letter == 'u' || letter == 'U', "a backslash escapes nothing");
        char32_t code = 0;
        for (int left = letter == 'u' ? 4 : 8; left > 0; --left) {
            const int digit = digit_value(take_printable());
            require(digit < 16, "an escape lacks a hexadecimal digit");
            code = code * 16 + digit;
        }
        require(append_utf8(text, code), "an escape is no Unicode character");
    }

    std::string string(bool may_be_multiline) {
        const char quote = peek();
        const std::string quotes(3, quote);
        const bool multiline = may_be_multiline && take(quotes);
        if (multiline) {
            take("\n");
        } else {
            ++at_;
        }
        const std::string_view closing(quotes.data(), multiline ? 3 : 1);
        std::string text;
        while (!take(closing)) {
            if (quote == '"' && take("\\")) {
                escape(text, multiline);
            } else {
                text += multiline && take("\n") ? '\n' : take_printable();
            }
        }
        for (int extra = 0; multiline && extra < 2 && take(closing.substr(2)); ++extra) {
            text += quote;
        }
        return text;
    }

    std::vector<std::string> key(std::size_t& depth) {
        std::vector<std::string> parts;
        do {
            work_ += ++depth;
            require(depth <= kMaxDepth && work_ <= kMaxWork, "tables are nested too deeply");
            skip_spaces();
            if (peek() == '"' || peek() == '\'') {
                parts.push_back(string(false));
            } else {
                parts.emplace_back(take_token());
                require(!parts.back().empty(), "a name is expected");
            }
            skip_spaces();
        } while (take("."));
        return parts;
    }

    // A field of a date or time, and the mark that must follow it.
    int field(std::size_t digits, int low, int high, std::string_view after = "") {
        const std::string_view word = take_all(kDigits);
        const double value = word.size() == digits ? parse_integer(word, 10).value_or(-1) : -1;
        require(value >= low && value <= high && take(after), "a date or time is not valid");
        return static_cast<int>(value);
    }

    void time() {
        field(2, 0, 23, ":");
        field(2, 0, 59, ":");
        field(2, 0, 59);
        require(!take(".") || !take_all(kDigits).empty(), "a date or time is not valid");
    }

    void date() {
        const int year = field(4, 1, 9999, "-");
        const int month = field(2, 1, 12, "-");
        const bool leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
        const int days[] = {31, leap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
        field(2, 1, days[month - 1]);
        if (take("T") || take("t") || (is_digit(peek(1)) && take(" "))) {
            time();
            if (!take("Z") && !take("z") && (take("+") || take("-"))) {
                field(2, 0, 23, ":");
                field(2, 0, 59);
            }
        }
    }

    Value number_or_date() {
        const std::size_t start = at_;
        const std::size_t digits = take_all(kDigits).size();
        const char next = peek();
        at_ = start;
        if ((digits == 4 && next == '-') || (digits == 2 && next == ':')) {
            digits == 4 ? date() : time();
            return make(Kind::Date);
        }
        while (!take_token().empty() || !take_all("+.").empty()) {
        }
        const std::optional<double> number = parse_number(text_.substr(start, at_ - start));
        require(number.has_value(), "a number, true, false or text in quotes is expected");
        return make(Kind::Number, Origin::Literal, number.value_or(0));
    }

    Value array(std::size_t depth) {
        require(depth <= kMaxDepth, "lists are nested too deeply");
        Value list = make(Kind::Array);
        for (skip_blank_lines(); !take("]"); skip_blank_lines()) {
            list.items.push_back(value(depth));
            skip_blank_lines();
            require(peek() == ']' || take(","), "a comma or a closing bracket is expected");
        }
        return list;
    }

    Value inline_table(std::size_t depth) {
        Value table;
        skip_spaces();
        if (!take("}")) {
            do {
                assignment(table, depth);
                skip_spaces();
            } while (take(","));
            require(take("}"), "a comma or } is expected");
        }
        return table;
    }

    Value value(std::size_t depth) {
        if (peek() == '"' || peek() == '\'') {
            Value text = make(Kind::String);
            text.text = string(true);
            return text;
        }
        if (const bool truth = take("true"); truth || take("false")) {
            return make(Kind::Boolean, Origin::Literal, truth ? 1 : 0);
        }
        if (take("[")) {
            return array(depth + 1);
        }
        return take("{") ? inline_table(depth) : number_or_date();
    }

    static Value& member(Value& table, const std::string& name, Kind kind, Origin origin) {
        std::unique_ptr<Value>& slot = table.members[name];
        if (!slot) {
            slot = std::make_unique<Value>(make(kind, origin));
        }
        return *slot;
    }

    void assignment(Value& start, std::size_t depth) {
        const std::vector<std::string> parts = key(depth);
        require(take("="), "= is expected");
        Value* table = &start;
        for (std::size_t i = 0; i + 1 < parts.size(); ++i) {
            table = &member(*table, parts[i], Kind::Table, Origin::DottedKey);
            require(table->origin == Origin::DottedKey || table->origin == Origin::PartOfHeader,
                    "a name is used twice");
            table->origin = Origin::DottedKey;
        }
        require(table->members.count(parts.back()) == 0, "a name is used twice");
        skip_spaces();
        table->members.emplace(parts.back(), std::make_unique<Value>(value(depth)));
    }

    // Reads the rest of [a.b] or [[a.b]], and returns the table that it opens.
    Value& header(Value& root, std::size_t& depth) {
        const bool list = take("[");
        depth = 0;
        const std::vector<std::string> parts = key(depth);
        require(take(list ? "]]" : "]"), "a closing bracket is expected");
        Value* table = &root;
        for (std::size_t i = 0; i + 1 < parts.size(); ++i) {
            table = &member(*table, parts[i], Kind::Table, Origin::PartOfHeader);
            require(table->origin != Origin::Literal, "a name is used twice");
            table = table->kind == Kind::Array ? &table->items.back() : table;
        }
        if (list) {
            Value& tables = member(*table, parts.back(), Kind::Array, Origin::Header);
            require(tables.kind == Kind::Array && tables.origin == Origin::Header,
                    "a name is used twice");
            return tables.items.emplace_back(make(Kind::Table, Origin::Header));
        }
        table = &member(*table, parts.back(), Kind::Table, Origin::PartOfHeader);
        require(table->origin == Origin::PartOfHeader, "a name is used twice");
        table->origin = Origin::Header;
        return *table;
    }

    std::string_view text_;
    std::size_t at_ = 0;
    std::size_t work_ = 0;
};

}  // namespace

Value parse(std::string_view text) {
    return Parser(text).document();
}

}  // namespace screenmatch::plugin::toml
