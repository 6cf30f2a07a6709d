// A libFuzzer target: any bytes give a usable model or a one-line refusal, and nothing else.
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <stdexcept>
#include <string>
#include <string_view>

#include "model/model_file.hpp"
#include "model/text.hpp"

namespace {

void expect(bool condition) {
    if (!condition) {
        std::abort();
    }
}

// Hosts take UTF-8 alone.
void expect_one_line(const std::string& text) {
    expect(text.find('\n') == std::string::npos);
    expect(screenmatch::plugin::is_utf8(text));
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    try {
        const auto file =
            screenmatch::plugin::parse_model({reinterpret_cast<const char*>(data), size});
        expect_one_line(file.name);
        expect_one_line(file.notes);
        for (const double frequency : {0.01, 1.0, 100.0}) {
            for (const screenmatch::Kernel& kernel : file.model.kernels) {
                const double gain = screenmatch::gain(kernel, frequency);
                expect(gain > 0 && std::isfinite(gain));
            }
        }
    } catch (const std::invalid_argument& error) {
        expect_one_line(error.what());
    }
    return 0;
}
