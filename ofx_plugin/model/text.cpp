#include "model/text.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <memory>
#include <stdexcept>

#ifdef _WIN32
#include <windows.h>
#endif

namespace screenmatch::plugin {
namespace {

using namespace std::string_view_literals;

// Null unless the path is an ordinary file: opening a pipe would hang the host.
std::FILE* open_file(const std::string& path) {
#ifdef _WIN32
    // The narrow functions would read the path in the system's code page.
    std::wstring wide(path.size() + 1, L'\0');
    MultiByteToWideChar(CP_UTF8, 0, path.c_str(), -1, wide.data(), static_cast<int>(wide.size()));
    struct _stat64 status{};
    const bool ordinary = _wstat64(wide.c_str(), &status) == 0 && (status.st_mode & _S_IFREG) != 0;
    return ordinary ? _wfopen(wide.c_str(), L"rb") : nullptr;
#else
    struct stat status{};
    const bool ordinary = stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode);
    return ordinary ? std::fopen(path.c_str(), "rb") : nullptr;
#endif
}

struct CloseFile {
    void operator()(std::FILE* file) const { std::fclose(file); }
};

bool starts_with(std::string_view text, std::string_view start) {
    return text.substr(0, start.size()) == start;
}

std::optional<std::string> from_wide(std::string_view bytes, std::size_t width, bool little) {
    if (bytes.size() % width != 0) {
        return std::nullopt;
    }
    const auto unit = [&](std::size_t at) {
        char32_t value = 0;
        for (std::size_t i = 0; i < width; ++i) {
            value =
                value << 8 | static_cast<std::uint8_t>(bytes[at + (little ? width - 1 - i : i)]);
        }
        return value;
    };
    std::string text;
    for (std::size_t at = 0; at < bytes.size(); at += width) {
        char32_t code = unit(at);
        if (width == 2 && code >> 10 == 0x36 && at + 2 < bytes.size() &&
            unit(at + 2) >> 10 == 0x37) {  // a surrogate pair
            at += 2;
            code = 0x10000 + ((code & 0x3ff) << 10) + (unit(at) & 0x3ff);
        }
        if (!append_utf8(text, code)) {
            return std::nullopt;
        }
    }
    return text;
}

// Decodes without checks: only well-formed text then encodes to the same bytes again.
bool is_utf8(std::string_view bytes) {
    std::string again;
    for (std::size_t at = 0; at < bytes.size();) {
        char32_t code = static_cast<std::uint8_t>(bytes[at++]);
        int more = code >= 0xf0 ? 3 : code >= 0xe0 ? 2 : static_cast<int>(code >= 0xc0);
        code &= more == 0 ? 0xff : 0x3f >> more;
        for (; more > 0 && at < bytes.size(); --more) {
            code = code << 6 | (static_cast<std::uint8_t>(bytes[at++]) & 0x3f);
        }
        append_utf8(again, code);
    }
    return again == bytes;
}

std::optional<std::string> from_windows_1252(std::string_view bytes) {
    // Bytes 0x80 to 0x9f, with ? where there is no character. The rest is Latin-1.
    constexpr std::u32string_view kHigh = U"€?‚ƒ„…†‡ˆ‰Š‹Œ?Ž??‘’“”•–—˜™š›œ?žŸ";
    std::string text;
    for (const char each : bytes) {
        const auto byte = static_cast<std::uint8_t>(each);
        const bool high = byte >= 0x80 && byte < 0xa0;
        if (high && kHigh[byte - 0x80] == U'?') {
            return std::nullopt;
        }
        append_utf8(text, high ? kHigh[byte - 0x80] : byte);
    }
    return text;
}

std::optional<std::string> to_utf8(std::string_view bytes) {
    // UTF-32 comes first because its little-endian mark starts with UTF-16's.
    if (starts_with(bytes, "\xff\xfe\0\0"sv) || starts_with(bytes, "\0\0\xfe\xff"sv)) {
        return from_wide(bytes, 4, bytes[0] != '\0');
    }
    if (starts_with(bytes, "\xff\xfe") || starts_with(bytes, "\xfe\xff")) {
        return from_wide(bytes, 2, bytes[0] == '\xff');
    }
    std::size_t zeros[2] = {};
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        zeros[at % 2] += bytes[at] == '\0' ? 1 : 0;
    }
    if (zeros[0] + zeros[1] > 0) {
        return from_wide(bytes, 2, zeros[1] > zeros[0]);
    }
    return is_utf8(bytes) ? std::string(bytes) : from_windows_1252(bytes);
}

// Moves the digits that start `text` to the result. An underscore may stand between two.
std::string take_digits(std::string_view& text) {
    std::string digits;
    while (!text.empty()) {
        if (is_digit(text[0])) {
            digits += text[0];
        } else if (text[0] != '_' || digits.empty() || text.size() < 2 || !is_digit(text[1])) {
            break;
        }
        text.remove_prefix(1);
    }
    return digits;
}

// Moves the first character out of `text` if it is one of `characters`; else returns 0.
char take_one(std::string_view& text, std::string_view characters) {
    if (text.empty() || characters.find(text[0]) == std::string_view::npos) {
        return '\0';
    }
    const char taken = text[0];
    text.remove_prefix(1);
    return taken;
}

}  // namespace

std::string read_file(const std::string& path, std::size_t limit) {
    const std::unique_ptr<std::FILE, CloseFile> file(open_file(path));
    std::string bytes(limit + 1, '\0');
    bytes.resize(file ? std::fread(bytes.data(), 1, bytes.size(), file.get()) : 0);
    if (!file || std::ferror(file.get()) != 0) {
        throw std::invalid_argument("cannot read it. Check the path.");
    }
    if (bytes.size() > limit) {
        throw std::invalid_argument("larger than the limit of " + std::to_string(limit) +
                                    " bytes.");
    }
    return bytes;
}

std::string decode_text(std::string_view bytes) {
    const std::optional<std::string> decoded = to_utf8(bytes);
    if (!decoded || decoded->find('\0') != std::string::npos) {
        throw std::invalid_argument("not a text file. Save it as UTF-8 text.");
    }
    constexpr std::string_view kMark = "\xef\xbb\xbf";
    std::string_view rest = *decoded;
    while (starts_with(rest, kMark)) {
        rest.remove_prefix(kMark.size());
    }
    rest = rest.substr(0, rest.find_last_not_of('\x1a') + 1);  // DOS tools end a file with Ctrl-Z
    std::string text;
    for (std::size_t at = 0; at < rest.size(); ++at) {
        if (rest.substr(at, 2) != "\r\n") {
            text += rest[at] == '\r' ? '\n' : rest[at];
        }
    }
    return text;
}

bool append_utf8(std::string& text, char32_t code) {
    if (code > 0x10ffff || (code >= 0xd800 && code < 0xe000)) {
        return false;
    }
    int more = code >= 0x10000 ? 3 : code >= 0x800 ? 2 : static_cast<int>(code >= 0x80);
    constexpr char32_t kLead[] = {0, 0xc0, 0xe0, 0xf0};
    text += static_cast<char>(kLead[more] | code >> 6 * more);
    while (more-- > 0) {
        text += static_cast<char>(0x80 | (code >> 6 * more & 0x3f));
    }
    return true;
}

std::string_view trim(std::string_view text, std::string_view characters) {
    text.remove_prefix(std::min(text.find_first_not_of(characters), text.size()));
    return text.substr(0, text.find_last_not_of(characters) + 1);
}

std::string shown(std::string_view text, std::size_t limit) {
    std::size_t size = std::min(text.size(), limit);
    while (size > 0 && size < text.size() && (text[size] & 0xc0) == 0x80) {  // inside a character
        --size;
    }
    std::string line(text.substr(0, size));
    const auto unsafe = [](char character) {
        return static_cast<unsigned char>(character) < 0x20 ||
               "[]<>$%\x7f"sv.find(character) != std::string_view::npos;
    };
    std::replace_if(line.begin(), line.end(), unsafe, ' ');
    std::replace(line.begin(), line.end(), '\\', '/');  // which keeps a Windows path readable
    return line;
}

std::optional<double> parse_decimal(std::string_view text) {
    const bool negative = take_one(text, "+-") == '-';
    const std::string whole = take_digits(text);
    const std::string fraction = take_one(text, ".") != '\0' ? take_digits(text) : "";
    std::int64_t exponent = 0;
    if (take_one(text, "eE") != '\0') {
        const int sign = take_one(text, "+-") == '-' ? -1 : 1;
        const std::string digits = take_digits(text);
        if (digits.empty()) {
            return std::nullopt;
        }
        for (const char digit : digits) {
            // The cap is beyond what the digits of any file could make up for.
            exponent = std::min<std::int64_t>(exponent * 10 + (digit - '0'), 100'000'000);
        }
        exponent *= sign;
    }
    if (!text.empty() || whole.size() + fraction.size() == 0) {
        return std::nullopt;
    }
    // The decimal point is all that strtod takes from the locale, so it is given none.
    exponent -= static_cast<std::int64_t>(fraction.size());
    const std::string plain = whole + fraction + "e" + std::to_string(exponent);
    const double value = std::strtod(plain.c_str(), nullptr);
    return negative ? -value : value;
}

}  // namespace screenmatch::plugin
