set(identifier org.screenmatch.ScreenMatch)
set(bundle ${PROJECT_BINARY_DIR}/ScreenMatch.ofx.bundle)

file(GLOB models CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/pytoolkit/screenmatch/method/builtin/*.toml)
foreach(path ${models})
    get_filename_component(name ${path} NAME_WE)
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${path})
    file(READ ${path} toml)
    string(APPEND builtin_models "{\"${name}\", R\"toml(${toml})toml\"},\n")
endforeach()
configure_file(generated.hpp.in generated.hpp @ONLY)
configure_file(Info.plist.in ${bundle}/Contents/Info.plist @ONLY)
configure_file(${PROJECT_SOURCE_DIR}/LICENSE ${bundle}/Contents/Resources/LICENSE COPYONLY)

add_library(screenmatch_plugin MODULE
    controls/colourspaces.cpp
    controls/controls.cpp
    controls/describe.cpp
    controls/menus.cpp
    controls/parameters.cpp
    controls/relevance.cpp
    controls/request.cpp
    controls/status.cpp
    entry.cpp
    host/clip.cpp
    host/executor.cpp
    host/host.cpp
    host/messages.cpp
    host/pixel_order.cpp
    host/properties.cpp
    model/model_file.cpp
    model/text.cpp
    model/toml.cpp
    node.cpp
    panel.cpp
    render/draw.cpp
    render/engine_pool.cpp
    render/samples.cpp
    render/source.cpp
)
target_include_directories(screenmatch_plugin PRIVATE . ${CMAKE_CURRENT_BINARY_DIR})
target_link_libraries(screenmatch_plugin PRIVATE screenmatch_engine)

# Hosts bring their own C++ runtime, so the plugin carries its own and shows none of it.
if(WIN32)
    set(architecture Win64)
    target_compile_definitions(screenmatch_plugin PRIVATE NOMINMAX WIN32_LEAN_AND_MEAN)
    if(NOT MSVC)
        target_link_options(screenmatch_plugin PRIVATE -static -shared)  # Zig heeds the last
    endif()
elseif(APPLE)
    set(architecture MacOS)
    target_link_options(screenmatch_plugin PRIVATE
        LINKER:-exported_symbols_list,${CMAKE_CURRENT_SOURCE_DIR}/exports.txt)
else()
    string(REPLACE "x86_64" "x86-64" architecture ${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
    target_link_options(screenmatch_plugin PRIVATE
        LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map LINKER:--gc-sections)
    include(CheckLinkerFlag)
    check_linker_flag(CXX "-static-libstdc++;-static-libgcc" SCREENMATCH_STATIC_RUNTIME)
    if(NOT SCREENMATCH_STATIC_RUNTIME)
        message(WARNING "There is no static C++ runtime, so the plugin will use its host's, "
            "which may be too old. Install one (libstdc++-static on Rocky) and build afresh.")
    elseif(NOT SCREENMATCH_SANITIZE)
        target_link_options(screenmatch_plugin PRIVATE -static-libstdc++ -static-libgcc)
    endif()
endif()

# The generator expression stops Visual Studio and Xcode from adding a folder per configuration.
set_target_properties(screenmatch_plugin PROPERTIES
    PREFIX "" OUTPUT_NAME ScreenMatch SUFFIX .ofx
    LIBRARY_OUTPUT_DIRECTORY $<1:${bundle}/Contents/${architecture}>)

# In a wheel the bundle lies beside the native module; otherwise, in the prefix itself.
if(SCREENMATCH_PYTHON)
    set(destination screenmatch)
else()
    set(destination .)
endif()
install(DIRECTORY ${bundle} DESTINATION ${destination} USE_SOURCE_PERMISSIONS)
