find_package(GTest REQUIRED)
find_package(Kokkos REQUIRED CONFIG)
find_package(KokkosKernels QUIET CONFIG)
find_package(xsimd REQUIRED)
include(GoogleTest)

# One thread each, since CTest runs several at once. A test that asks for more must keep them all.
set(properties ENVIRONMENT_MODIFICATION OMP_NUM_THREADS=set:1
  ENVIRONMENT OMP_DYNAMIC=false)

function(thalweg_add_tests target)
  list(TRANSFORM ARGN APPEND /*.cpp)
  file(GLOB sources CONFIGURE_DEPENDS ${ARGN})
  add_executable(${target} ${sources})
  target_include_directories(${target} PRIVATE . ../kernels ../include)
  target_compile_options(${target} PRIVATE -O0)
  target_link_libraries(${target} PRIVATE GTest::gmock_main)
  thalweg_add_warnings(${target})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  gtest_discover_tests(${target} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 NO_PRETTY_VALUES
    PROPERTIES ${properties})
endfunction()

add_library(test-support STATIC support/files.cpp support/models.cpp)
target_include_directories(test-support PUBLIC .)
target_compile_options(test-support PRIVATE -O0)
target_link_libraries(test-support PUBLIC thalweg)
thalweg_add_warnings(test-support)
thalweg_group_by_folder(test-support)
add_dependencies(test-support thalweg-command)

thalweg_add_tests(input-tests formats mesh case fuzz layout release)
thalweg_add_tests(solver-tests engine verify cli)
thalweg_add_tests(system-tests solver)
target_link_libraries(system-tests PRIVATE test-support)
target_link_libraries(input-tests PRIVATE test-support)
target_compile_definitions(input-tests PRIVATE KEPT_INPUTS="${CMAKE_CURRENT_SOURCE_DIR}/fuzz/inputs"
  SOURCE_ROOT="${PROJECT_SOURCE_DIR}")
target_link_libraries(solver-tests PRIVATE test-support)

add_executable(released-program release/f36f3a7/program.cpp)
set_target_properties(released-program PROPERTIES CXX_STANDARD 17)
target_link_libraries(released-program PRIVATE Thalweg::thalweg)
thalweg_add_warnings(released-program)
add_test(NAME released-program COMMAND released-program)

add_library(saboteur SHARED support/saboteur.cpp)
thalweg_add_warnings(saboteur)
# The command once more, with the sanitizers that the checked module needs.
add_executable(checked-command $<TARGET_OBJECTS:thalweg-command>)
set_target_properties(checked-command PROPERTIES OUTPUT_NAME thalweg
  RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/checked")
target_link_libraries(checked-command PRIVATE thalweg)
target_link_options(checked-command PRIVATE ${THALWEG_SANITIZERS})
thalweg_add_tests(restart-tests restart)
target_link_libraries(restart-tests PRIVATE test-support)
target_compile_definitions(restart-tests PRIVATE SABOTEUR="$<TARGET_FILE:saboteur>"
  CHECKED_COMMAND_FOLDER="$<TARGET_FILE_DIR:checked-command>"
  KEPT_CHECKPOINTS="${CMAKE_CURRENT_SOURCE_DIR}/restart")
add_dependencies(restart-tests saboteur checked-command thalweg-checked)

thalweg_add_tests(physics-tests physics)
target_link_libraries(physics-tests PRIVATE Kokkos::kokkos)
target_include_directories(physics-tests SYSTEM PRIVATE ${xsimd_INCLUDE_DIRS})
target_compile_options(physics-tests PRIVATE ${THALWEG_CPU_FLAGS})

# The checked module's sanitizers must be in the program from its start.
add_library(event-counter SHARED support/event_counter.cpp)
target_include_directories(event-counter PRIVATE .)
thalweg_add_warnings(event-counter)
thalweg_add_tests(device-tests device)
target_link_libraries(device-tests PRIVATE test-support event-counter)
target_link_options(device-tests PRIVATE ${THALWEG_SANITIZERS})
target_compile_definitions(device-tests PRIVATE EVENT_COUNTER="$<TARGET_FILE_NAME:event-counter>")
add_dependencies(device-tests thalweg-checked)

# The emulator stands in for the runtime of CUDA 13.
if(TARGET thalweg-cuda)
  get_filename_component(CUDAToolkit_ROOT "${THALWEG_CUDA_COMPILER}/../.." ABSOLUTE)
  find_package(CUDAToolkit QUIET)
endif()
if(TARGET thalweg-cuda AND CUDAToolkit_VERSION_MAJOR EQUAL 13)
  add_subdirectory(cuda_emulator)
  include(cuda/Tests.cmake)
endif()

# The serial march is built from the kernels' own headers and objects.
thalweg_add_tests(march-tests mast)
target_sources(march-tests PRIVATE $<TARGET_OBJECTS:thalweg-cpu>)
target_link_libraries(march-tests PRIVATE test-support Kokkos::kokkos
  $<TARGET_NAME_IF_EXISTS:Kokkos::kokkoskernels>)
target_include_directories(march-tests SYSTEM PRIVATE ${xsimd_INCLUDE_DIRS})
target_compile_options(march-tests PRIVATE ${THALWEG_CPU_FLAGS})

# Every case is a test, but for a few of several minutes each, which `thalweg verify cases` runs too.
# Those whose data is not in THALWEG_DATA are skipped.
file(GLOB_RECURSE cases CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" ../cases/*.yaml)
list(REMOVE_ITEM cases cases/malpasset/mast.yaml cases/mast/l-shaped-channel.yaml)
foreach(case IN LISTS cases)
  add_test(NAME ${case} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" COMMAND sh -c
    "exec \"$0\" verify ${case} --device \"\${THALWEG_DEVICE:-cpu}\"" $<TARGET_FILE:thalweg-command>)
  set_tests_properties(${case} PROPERTIES ${properties}
    SKIP_REGULAR_EXPRESSION "skipped for want of data")
endforeach()
set_tests_properties(cases/malpasset/malpasset.yaml PROPERTIES COST 1000)
