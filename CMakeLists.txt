cmake_minimum_required(VERSION 3.18)
project(sdimon VERSION 0.1.0 LANGUAGES C)

option(SDIMON_TESTS "Build the unit tests and benchmarks" OFF)
option(SDIMON_WERROR "Treat warnings as errors" OFF)
set(SDIMON_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE RelWithDebInfo CACHE STRING "" FORCE)
endif()
# Assertions guard register writes, so every build keeps them.
string(REPLACE "-DNDEBUG" "" CMAKE_C_FLAGS_RELWITHDEBINFO "${CMAKE_C_FLAGS_RELWITHDEBINFO}")
string(REPLACE "-DNDEBUG" "" CMAKE_C_FLAGS_RELEASE "${CMAKE_C_FLAGS_RELEASE}")
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

add_compile_definitions(_GNU_SOURCE _FILE_OFFSET_BITS=64 SDIMON_VERSION="${PROJECT_VERSION}")
add_compile_options(-Wall -Wextra -Wshadow -Wformat=2 -fstack-protector-strong
                    "$<$<COMPILE_LANGUAGE:C>:-Wstrict-prototypes;-Wmissing-prototypes>"
                    $<$<BOOL:${SDIMON_WERROR}>:-Werror>)
if(CMAKE_C_COMPILER_ID STREQUAL "GNU" AND CMAKE_C_COMPILER_VERSION VERSION_LESS 11)
  # It wrongly warns of a designated initialiser that holds a compound literal.
  add_compile_options(-Wno-missing-field-initializers)
endif()
if(SDIMON_SANITIZE)
  add_compile_options(-fsanitize=${SDIMON_SANITIZE} -fno-sanitize-recover=all
                      -fno-omit-frame-pointer -O1)
  add_link_options(-fsanitize=${SDIMON_SANITIZE})
endif()
include_directories(${PROJECT_SOURCE_DIR})

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)
include(packaging/libraries.cmake)

function(require_program program minimum)
  execute_process(COMMAND ${program} --version OUTPUT_VARIABLE version)
  string(REGEX MATCH "[0-9.]+" version "${version}")
  if("${version}" VERSION_LESS minimum)
    message(FATAL_ERROR "${program} is version '${version}', and the build needs ${minimum} or later.")
  endif()
endfunction()

# A library for each layer, from all the C files in its folder.
function(add_layer name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.c)
  list(FILTER sources EXCLUDE REGEX "/main\\.c$")
  add_library(${name} STATIC ${sources})
  target_link_libraries(${name} PUBLIC ${ARGN})
endfunction()

# Compiles the files that match the patterns into a layer, as the embedded_file array `symbol`.
function(embed_files layer symbol)
  file(GLOB inputs CONFIGURE_DEPENDS ${ARGN})
  string(REPLACE ";" "|" joined "${inputs}")
  set(script ${PROJECT_SOURCE_DIR}/core/base/embed.cmake)
  set(output ${PROJECT_BINARY_DIR}/embedded/${symbol}.c)
  add_custom_command(
    OUTPUT ${output}
    COMMAND ${CMAKE_COMMAND} -DSYMBOL=${symbol} -DINPUTS=${joined} -DOUTPUT=${output} -P ${script}
    DEPENDS ${inputs} ${script}
    VERBATIM)
  target_sources(${layer} PRIVATE ${output})
endfunction()

add_layer(sdimon_base core/base PkgConfig::glib-2.0 Threads::Threads)
add_layer(sdimon_model core/model sdimon_base m)
add_layer(sdimon_sdi core/sdi sdimon_model PkgConfig::libebur128 PkgConfig::zvbi-0.2 m)
add_layer(sdimon_capture core/capture sdimon_sdi PkgConfig::libpcap PkgConfig::libpng
          PkgConfig::zlib)
add_layer(sdimon_hal core/hal sdimon_capture libcsv Threads::Threads ${CMAKE_DL_LIBS})
add_layer(sdimon_monitor core/monitor sdimon_hal)
add_layer(sdimon_alarm core/alarm sdimon_monitor m)
add_layer(sdimon_store core/store sdimon_alarm PkgConfig::sqlite3)
add_layer(sdimon_api api sdimon_store PkgConfig::jansson PkgConfig::libmicrohttpd PkgConfig::gnutls
          PkgConfig::libuv PkgConfig::nettle PkgConfig::zlib)
add_layer(sdimon_daemon daemon sdimon_api PkgConfig::libcurl PkgConfig::libmosquitto
          PkgConfig::libsystemd PkgConfig::netsnmp libcsv)

# Under TSan the loops over every word would run far below real time. A race on a receiver or a
# generator still shows, in the code around them.
if(SDIMON_SANITIZE STREQUAL "thread")
  file(GLOB word_loops core/sdi/kernel/*.c core/sdi/wire/edh.c core/sdi/wire/packer.c)
  set_source_files_properties(${word_loops} PROPERTIES COMPILE_OPTIONS -fno-sanitize=thread)
endif()

embed_files(sdimon_hal hal_builtin_maps core/hal/regs/maps/*.map)
embed_files(sdimon_api api_files api/openapi.json)
include(web/web.cmake)
require_program(${NODE} 12.22)
require_program(${NPM} 7.5) # older ones cannot read package-lock.json
embed_files(sdimon_daemon daemon_files daemon/config/demo*.conf)

add_executable(sdimon daemon/main.c)
target_link_libraries(sdimon PRIVATE sdimon_daemon)

include(packaging/install.cmake)

if(SDIMON_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
