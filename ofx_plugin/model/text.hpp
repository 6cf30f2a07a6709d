// Files, and text that is fit for a host.
#pragma once

#include <cstddef>
#include <string>
#include <string_view>

namespace screenmatch::plugin {

// The bytes of the file at a UTF-8 path. Throws std::invalid_argument if there are over `limit`.
std::string read_file(const std::string& path, std::size_t limit);

// Whether the bytes are well formed, and none is zero.
bool is_utf8(std::string_view bytes);

// Returns false, and appends nothing, if `code` is no Unicode scalar value.
bool append_utf8(std::string& text, char32_t code);

std::string_view trim(std::string_view text, std::string_view characters);

// A name's ASCII letters, in lower case, and its digits.
std::string fold(std::string_view name);

// Up to `limit` bytes of any text, fit for a host's panel. Nuke runs what stands in square brackets
// as a script, Vegas is reported to take percent signs for a format, and others read markup.
std::string shown(std::string_view text, std::size_t limit = 80);

}  // namespace screenmatch::plugin
