// Text as people save it. screenmatch/files.py reads by the same rules.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace screenmatch::plugin {

// The bytes of the file at a UTF-8 path. Throws std::invalid_argument if there are over `limit`.
std::string read_file(const std::string& path, std::size_t limit);

// UTF-8, UTF-16, UTF-32 or Windows-1252 as UTF-8, with LF line ends and no byte-order mark.
// Throws std::invalid_argument at anything else.
std::string decode_text(std::string_view bytes);

// Returns false, and appends nothing, if `code` is no Unicode scalar value.
bool append_utf8(std::string& text, char32_t code);

constexpr bool is_digit(char character) {
    return character >= '0' && character <= '9';
}

std::string_view trim(std::string_view text, std::string_view characters = " \t\n\r\f\v");

// Up to `limit` bytes of any text, fit for a host's panel. Nuke runs what stands in square brackets
// as a script, Vegas is reported to take percent signs for a format, and others read markup.
std::string shown(std::string_view text, std::size_t limit = 80);

// A number such as -1_000.5e3, rounded correctly whatever locale the host has set.
std::optional<double> parse_decimal(std::string_view text);

}  // namespace screenmatch::plugin
