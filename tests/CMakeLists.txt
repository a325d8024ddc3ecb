pkg_check_modules(cmocka REQUIRED IMPORTED_TARGET cmocka)

add_library(signal_support STATIC support/signal_rig.c fuzz/targets.c fuzz/text_targets.c)
target_link_libraries(signal_support PUBLIC sdimon_daemon)

add_library(test_support STATIC support/rig.c support/archive.c)
target_link_libraries(test_support PUBLIC sdimon_store signal_support PkgConfig::cmocka)

file(GLOB unit_tests CONFIGURE_DEPENDS unit/*.c)
foreach(source IN LISTS unit_tests)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES TIMEOUT 120)
endforeach()

# Preloaded into the daemon beside it. A sanitizer's runtime is not ready when it is first called.
add_library(fault_injector MODULE support/fault_injector.c)
target_compile_options(fault_injector PRIVATE -fno-sanitize=all)
target_link_options(fault_injector PRIVATE -fno-sanitize=all)
target_link_libraries(fault_injector PRIVATE ${CMAKE_DL_LIBS})
set_target_properties(fault_injector PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Answers for the V4L2 and AJA nodes of a made-up /dev.
add_library(node_stand_in MODULE stand_ins/nodes.c)
target_compile_options(node_stand_in PRIVATE -fno-sanitize=all)
target_link_options(node_stand_in PRIVATE -fno-sanitize=all)
set_target_properties(node_stand_in PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# Stands in for Blackmagic's library. Its headers are not ours to ship, so it is built where they are.
set(decklink_sdk ${PROJECT_SOURCE_DIR}/../shared/decklink-sdk)
if(EXISTS ${decklink_sdk}/DeckLinkAPI.h AND NOT CMAKE_CROSSCOMPILING)
  enable_language(CXX)
  add_library(DeckLinkAPI MODULE stand_ins/decklink.cpp)
  target_include_directories(DeckLinkAPI SYSTEM PRIVATE ${decklink_sdk})
  set_target_properties(DeckLinkAPI PROPERTIES CXX_STANDARD 17
                        LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/decklink)
endif()

add_executable(bare_poll bench/bare_poll.c)

add_executable(audit_poll bench/audit_poll.c bench/bench_plant.c)
target_link_libraries(audit_poll PRIVATE sdimon_daemon)

add_executable(bench_writer bench/bench_writer.c bench/bare_inserts.c bench/bench_plant.c)
target_link_libraries(bench_writer PRIVATE sdimon_daemon)

add_executable(generate_year bench/generate_year.c)
target_link_libraries(generate_year PRIVATE sdimon_store)

add_executable(bench_lines bench/bench_lines.c)
target_link_libraries(bench_lines PRIVATE sdimon_sdi)

add_executable(bench_signal bench/bench_signal.c)
target_link_libraries(bench_signal PRIVATE signal_support)

# Every build compiles the entry point; only fuzz/run, with clang, can link it.
add_library(fuzz_entry OBJECT fuzz/libfuzzer.c)
if(SDIMON_FUZZ)
  add_executable(fuzz $<TARGET_OBJECTS:fuzz_entry>)
  target_link_libraries(fuzz PRIVATE signal_support)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
endif()
