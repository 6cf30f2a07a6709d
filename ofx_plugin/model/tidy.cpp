#include "model/tidy.hpp"

#include <algorithm>
#include <string_view>

#include "model/text.hpp"

// Written without std::regex, which overflows the stack on long lines.
namespace screenmatch::plugin {
namespace {

constexpr std::size_t kNowhere = std::string::npos;

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
    std::string result;
    for (std::size_t at = text.find(from); at != kNowhere; at = text.find(from)) {
        result.append(text.substr(0, at)).append(to);
        text.remove_prefix(at + from.size());
    }
    return result.append(text);
}

char lower(char character) {
    return character >= 'A' && character <= 'Z' ? static_cast<char>(character - 'A' + 'a')
                                                : character;
}

std::size_t skip(std::string_view text, std::size_t at, std::string_view characters) {
    return std::min(text.find_first_not_of(characters, at), text.size());
}

bool only_comment_follows(std::string_view text, std::size_t at) {
    at = skip(text, at, " ");
    return at == text.size() || text[at] == '#' || text[at] == '\n';
}

void straighten_quotes(std::string& line) {
    const std::size_t equals = line.find_first_of("=\"");
    if (equals == kNowhere || line[equals] != '=') {
        return;
    }
    constexpr std::size_t kSize = 3;  // bytes in each curly mark
    const std::size_t open = skip(line, equals + 1, " ");
    const auto next_mark = [&](std::size_t at) {
        return std::min({line.find("“", at), line.find("”", at), line.find("„", at)});
    };
    const std::size_t close = next_mark(open) == open ? next_mark(open + kSize) : kNowhere;
    if (close < line.find('"', open) && line.compare(close, kSize, "„") != 0) {
        line.replace(close, kSize, "\"").replace(open, kSize, "\"");
    }
}

void lower_booleans(std::string& line) {
    for (std::size_t at = line.find('='); at != kNowhere; at = line.find('=', at + 1)) {
        const std::size_t start = skip(line, at + 1, " ");
        std::string word = line.substr(start, skip(line, start, "truefalsTRUEFALS") - start);
        std::transform(word.begin(), word.end(), word.begin(), lower);
        if ((word == "true" || word == "false") &&
            only_comment_follows(line, start + word.size())) {
            line.replace(start, word.size(), word);
        }
    }
}

std::string tidy_lines(std::string_view text) {
    std::string result;
    bool in_title = true;
    for (std::size_t start = 0; start <= text.size();) {
        const std::size_t end = std::min(text.find('\n', start), text.size());
        std::string line(text.substr(start, end - start));
        in_title = in_title && line.find('=') == kNowhere && trim(line).substr(0, 1) != "[";
        if (!in_title && trim(line).substr(0, 3) != "```") {
            straighten_quotes(line);
            lower_booleans(line);
            result += line;
        }
        result += text.substr(end, 1);
        start = end + 1;
    }
    return result;
}

std::string tidy_value(std::string_view text) {
    // In a list, 0,5 is one number only if something else plainly separates the numbers.
    const std::string_view inner = trim(text, "[] \n\f\v");
    const std::size_t zero = inner.find_first_of("+-") == 0 ? 1 : 0;
    const bool lone =
        inner.substr(zero, 2) == "0," && skip(inner, zero + 2, "0123456789") == inner.size();
    const bool separated = text[0] != '[' || lone || text.find(';') != kNowhere ||
                           text.find(", ") != kNowhere || text.find(",\n") != kNowhere;
    const bool decimal_commas = separated && text.find('.') == kNowhere;
    std::string result;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const bool after_digit = at > 0 && is_digit(text[at - 1]);
        const bool before_digit = at + 1 < text.size() && is_digit(text[at + 1]);
        if (text[at] == ',' && decimal_commas && after_digit && before_digit) {
            result += '.';
        } else if (text[at] == '.' && !after_digit && before_digit) {
            result += "0.";
        } else {
            result += text[at] == ';' ? ',' : text[at];
        }
    }
    return result;
}

// Where the number or list of numbers at `start` ends; `start` itself if there is none.
std::size_t end_of_numbers(std::string_view text, std::size_t start) {
    if (text.substr(start, 1) == "[") {
        const std::size_t end = skip(text, start + 1, "-+0123456789.,;eE \n\f\v");
        return text.substr(end, 1) == "]" ? end + 1 : start;
    }
    const std::size_t end = skip(text, start, "-+0123456789.,eE");
    return only_comment_follows(text, end) ? end : start;
}

std::string tidy_numbers(std::string_view text) {
    std::string result;
    while (!text.empty()) {
        const std::size_t equals = text.find_first_of("=\"'#\n");
        if (equals != kNowhere && text[equals] == '=') {
            const std::size_t start = skip(text, equals + 1, " ");
            const std::size_t end = end_of_numbers(text, start);
            result += text.substr(0, start);
            result += end > start ? tidy_value(text.substr(start, end - start)) : "";
            text.remove_prefix(end);
        }
        const std::string_view rest = text.substr(0, std::min(text.find('\n'), text.size()) + 1);
        result += rest;
        text.remove_prefix(rest.size());
    }
    return result;
}

}  // namespace

std::string tidy(std::string text) {
    for (const char* space : {"\t", "\u00a0", "\u2009", "\u202f", "\u3000"}) {
        text = replaced(text, space, " ");
    }
    for (const char* minus : {"−", "–"}) {
        text = replaced(text, minus, "-");
    }
    for (const char* invisible : {"\u200b", "\u2060", "\ufeff"}) {
        text = replaced(text, invisible, "");
    }
    return tidy_numbers(tidy_lines(text));
}

std::string fold(const std::string& name) {
    std::string folded;
    for (const char each : replaced(replaced(replaced(name, "\u00a0", ""), "′", ""), "’", "")) {
        if (std::string_view(" \t\n\r\f\v._-'()/").find(each) == kNowhere) {
            folded += lower(each);
        }
    }
    return folded;
}

}  // namespace screenmatch::plugin
