# SPDX-License-Identifier: GPL-2.0-only

find_package(GTest REQUIRED)
include(GoogleTest)

add_compile_options($<$<CONFIG:Release>:-O1>)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 20)

add_library(coded-edge-test-support STATIC support/test-support.cc)
target_link_libraries(coded-edge-test-support PUBLIC coded-edge coded-edge-internal GTest::gtest_main)
target_include_directories(coded-edge-test-support PUBLIC support)
target_compile_definitions(coded-edge-test-support PUBLIC
  CODED_EDGE_ROOT="${PROJECT_SOURCE_DIR}" CODED_EDGE_BIN="${CMAKE_RUNTIME_OUTPUT_DIRECTORY}")

# One test program for each directory.
foreach(directory core model programs)
  file(GLOB sources CONFIGURE_DEPENDS ${directory}/*.cc)
  add_executable(coded-edge-test-${directory} ${sources})
  target_link_libraries(coded-edge-test-${directory} PRIVATE coded-edge-test-support)
  # The timeout only stops a test that hangs.
  gtest_discover_tests(coded-edge-test-${directory} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60
                       PROPERTIES TIMEOUT 900)
endforeach()
target_link_libraries(coded-edge-test-core PRIVATE ${CODED_EDGE_FLINT})
coded_edge_link_modules(coded-edge-test-model PRIVATE point-to-point config-store mobility)
coded_edge_add_script(coded-edge-released-script released/script.cc point-to-point)
get_property(examples GLOBAL PROPERTY CODED_EDGE_EXAMPLES)
add_dependencies(coded-edge-test-programs coded-edge-run coded-edge-optimize coded-edge-reproduce
                 coded-edge-calibrate coded-edge-released-script)

# Without libFuzzer, each fuzz target is replayed on its corpus; see scripts/fuzz.sh.
foreach(name matrix design packet datagram onnx option)
  add_executable(coded-edge-replay-${name} fuzz/${name}-fuzzer.cc fuzz/replay.cc)
  target_link_libraries(coded-edge-replay-${name} PRIVATE coded-edge coded-edge-internal)
  add_test(NAME Corpus.${name}
           COMMAND coded-edge-replay-${name} "${CMAKE_CURRENT_SOURCE_DIR}/fuzz/corpus/${name}")
endforeach()

add_executable(coded-edge-test-suite ns3/coded-edge-test-suite.cc ns3/runner.cc)
target_link_libraries(coded-edge-test-suite PRIVATE coded-edge)
add_test(NAME Ns3.Suite COMMAND coded-edge-test-suite --suite=coded-edge)
set_tests_properties(Ns3.Suite PROPERTIES PASS_REGULAR_EXPRESSION "^PASS coded-edge")

add_executable(coded-edge-test-trace ns3/ascii-trace.cc)
target_include_directories(coded-edge-test-trace PRIVATE model)
target_link_libraries(coded-edge-test-trace PRIVATE coded-edge-test-support)
coded_edge_link_modules(coded-edge-test-trace PRIVATE point-to-point)
set(messages "ControlHeader .ping.*MessageHeader .share round=1.*ControlHeader .status round=1 flags=0"
             ".*MessageHeader .result round=1.*correct 1")
string(CONCAT messages ${messages})
add_test(NAME Ns3.AsciiTrace COMMAND coded-edge-test-trace)
add_test(NAME Ns3.Femtoseconds COMMAND coded-edge-test-trace fs)
set_tests_properties(Ns3.AsciiTrace Ns3.Femtoseconds PROPERTIES TIMEOUT 60
                     PASS_REGULAR_EXPRESSION "${messages}.*DatagramHeader .user=0 session=1.*${messages}")

# Every example must exit with status 0, and print a match for the regular expression of its name.
set(coded-edge-first "1000 run, 1000 completed, 1000 correct")
set(coded-edge-attributes "MaxOutage: [^:]*.0[.]1s.*SpectrumChannel: [^:]*.none.*RequestEnded: [^:]*::codededge::RequestRecord")
set(coded-edge-digits "19 of 20 digits")
set(coded-edge-collusion "2 shares(  1)+.3 shares(  0)+  1(  0)+..Three shares give it away: 7")
set(coded-edge-stragglers "500 run, 4[0-9][0-9] completed.*too few results with nodes 1, 2, ")
set(coded-edge-policy "waiting: 6[0-9.]+.Mean with the paper's queue: 5[0-9.]+.Waiting was slower in [1-9]")
set(coded-edge-processor "At 0.01 rounds per s, computation takes [0-9]+.*At 0.1 rounds")
set(coded-edge-download "Ideal download: [0-9.]+.With pilots: [0-9]+")
set(coded-edge-layers "= 6.5.*51 run, 51 completed, 51 correct.*Caught lying +node 5.Mean")
set(coded-edge-generate "Tokens: 94 61 38 81 3 8 92 58 86 8 3 38.*takes 9 rounds|needs a build with the ONNX")
set(coded-edge-manet "32 made, 32 completed, 32 correct.*none in [0-9]+ requests.*User 4: 8 of 8 answered.*J of computing.*has no power")
set(coded-edge-fountain "learn nothing: 1.*200 completed, 200 correct")
set(coded-edge-wifi "5 completed, 5 correct.*none in [0-9]+ requests.*[1-9][0-9]+ flows.*[1-9][0-9]* J per inference")
set(coded-edge-compare "0.5 +queue.*2 +waiting")
set(coded-edge-compare_options --rounds=20)
set(coded-edge-selector "Soonest done: [0-9]+.*Random: [0-9]+")
set(coded-edge-road "all +Tcp: 12 of 12 .*nearest +Tcp: 12 of 12 .*Udp: 12 of 12 .*leastLoaded")
set(coded-edge-road_options --runs=1 --requests=4)
set(coded-edge-lte "3 completed, 3 correct.*none in [0-9]+ requests")
set(coded-edge-drive "-400 m: 0 of 50 answered.* 0 m: 50 of 50 answered.*400 m: 0 of 50 answered")
set(coded-edge-coexistence "^Each alone.*one band[^:]*: [^:]*20 of 20 runs[^:]*worse in 20.Bands apart.*in 0 of 20 runs.*worse in 0")
set(scratch_fading_gap "9,[12][.][0-9]+,1[.]")
set(scratch_fading_gap_options --rounds=20)
set_target_properties(scratch_fading_gap PROPERTIES EXCLUDE_FROM_ALL OFF)
foreach(example ${examples} scratch_fading_gap)
  add_test(NAME Example.${example}
           COMMAND sh -c "\"$0\" \"$@\" && echo EXIT STATUS 0" $<TARGET_FILE:${example}> ${${example}_options})
  set_tests_properties(Example.${example} PROPERTIES PASS_REGULAR_EXPRESSION "${${example}}.*EXIT STATUS 0")
endforeach()
