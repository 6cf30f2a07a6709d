add_library(screenmatch_engine STATIC
    src/dct/path.cpp
    src/dct/plan.cpp
    src/dct/scratch.cpp
    src/dct/tables.cpp
    src/engine.cpp
    src/image.cpp
    src/matte.cpp
    src/model/displays.cpp
    src/model/framing.cpp
    src/model/gains.cpp
    src/model/limits.cpp
    src/model/settings.cpp
    src/pixel/approximations.cpp
    src/pixel/pivot.cpp
    src/pixel/plan.cpp
    src/pyramid/gaussian_sum.cpp
    src/pyramid/lean_plan.cpp
    src/pyramid/least_squares.cpp
    src/pyramid/path.cpp
    src/pyramid/plan.cpp
    src/pyramid/splines.cpp
    src/runtime/dispatch.cpp
    src/runtime/painter.cpp
    src/runtime/thread_pool.cpp
    src/view.cpp
)
target_include_directories(screenmatch_engine PUBLIC include PRIVATE src)
find_package(Threads REQUIRED)
target_link_libraries(screenmatch_engine PUBLIC Threads::Threads)

# The kernels are written once and compiled for each instruction set; dispatch.cpp picks at run time.
function(add_kernels isa)
    string(TOUPPER ${isa} upper)
    add_library(kernels_${isa} OBJECT
        src/dct/kernels.cpp
        src/pixel/kernels.cpp
        src/pixel/scene.cpp
        src/pixel/source_tile.cpp
        src/planar/reading.cpp
        src/planar/writing.cpp
        src/pyramid/kernels.cpp
    )
    target_include_directories(kernels_${isa} PRIVATE include src)
    target_compile_definitions(kernels_${isa} PRIVATE SCREENMATCH_TARGET_${upper})
    target_compile_options(kernels_${isa} PRIVATE ${ARGN})
    if(NOT MSVC)
        target_compile_options(kernels_${isa} PRIVATE -ffp-contract=fast)
    endif()
    if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
        # GCC 12 warns about its own AVX-512 header, and cannot see that a tile is filled as far
        # as it is read.
        target_compile_options(kernels_${isa} PRIVATE -Wno-maybe-uninitialized -Wno-uninitialized)
        # Interleaves the three channels' chains of arithmetic, as Clang does unasked.
        target_compile_options(kernels_${isa} PRIVATE -fschedule-insns -fsched-pressure)
    endif()
    target_sources(screenmatch_engine PRIVATE $<TARGET_OBJECTS:kernels_${isa}>)
endfunction()

add_kernels(baseline)
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(__x86_64__ "" SCREENMATCH_X86)
if(SCREENMATCH_X86)
    add_kernels(avx2 -mavx2 -mfma -mf16c)
    add_kernels(avx512 -mavx2 -mfma -mf16c -mavx512f -mavx512dq -mavx512bw -mavx512vl)
endif()

if(SCREENMATCH_PYTHON)
    find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
    find_package(pybind11 CONFIG REQUIRED)
    pybind11_add_module(_engine NO_EXTRAS python/module.cpp python/pictures.cpp)
    target_link_libraries(_engine PRIVATE screenmatch_engine)
    install(TARGETS _engine LIBRARY DESTINATION screenmatch)
endif()
