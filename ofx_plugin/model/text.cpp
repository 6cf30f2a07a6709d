#include "model/text.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <cstdint>
#include <cstdio>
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
    return again == bytes && bytes.find('\0') == std::string_view::npos;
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

std::string fold(std::string_view name) {
    std::string folded;
    for (const char each : name) {
        if (each >= 'A' && each <= 'Z') {
            folded += static_cast<char>(each - 'A' + 'a');
        } else if ((each >= 'a' && each <= 'z') || (each >= '0' && each <= '9')) {
            folded += each;
        }
    }
    return folded;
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

}  // namespace screenmatch::plugin
