# Any compiler builds the entry point, so that it is checked with the other tests.
add_library(fuzz_entry OBJECT entry.cpp)
target_include_directories(fuzz_entry PUBLIC
    ${PROJECT_SOURCE_DIR}/ofx_plugin ${PROJECT_SOURCE_DIR}/engine/include)

if(SCREENMATCH_FUZZ)
    # libFuzzer steers by instrumented code, so it gets its own copy of the reader.
    file(GLOB reader CONFIGURE_DEPENDS
        ${PROJECT_SOURCE_DIR}/ofx_plugin/model/*.cpp ${PROJECT_SOURCE_DIR}/engine/src/model/*.cpp)
    add_executable(fuzz_model_file ${reader})
    target_include_directories(fuzz_model_file PRIVATE ${PROJECT_SOURCE_DIR}/engine/src)
    target_link_libraries(fuzz_model_file PRIVATE fuzz_entry)
    target_compile_options(fuzz_model_file PRIVATE -fsanitize=fuzzer)
    target_link_options(fuzz_model_file PRIVATE -fsanitize=fuzzer)
    set_target_properties(fuzz_model_file PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
