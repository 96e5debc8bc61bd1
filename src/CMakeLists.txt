find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)
find_package(muparser REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(Threads REQUIRED)
find_package(yaml-cpp REQUIRED)
find_package(PkgConfig REQUIRED)
pkg_check_modules(NETCDF REQUIRED IMPORTED_TARGET netcdf)
# The one that netCDF uses.
pkg_search_module(HDF5 REQUIRED IMPORTED_TARGET hdf5-serial>=1.10.7 hdf5>=1.10.7)
pkg_check_modules(GDAL REQUIRED IMPORTED_TARGET gdal)

function(thalweg_add_host_module name folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(${name} MODULE ${sources})
  set_target_properties(${name} PROPERTIES PREFIX "" CXX_VISIBILITY_PRESET hidden
    LIBRARY_OUTPUT_DIRECTORY "${THALWEG_MODULE_FOLDER}")
  target_include_directories(${name} PRIVATE ../include .)
  target_link_libraries(${name} PRIVATE ${ARGN})
  thalweg_add_warnings(${name})
  thalweg_group_by_folder(${name})
endfunction()
thalweg_add_host_module(thalweg-gdal gis PkgConfig::GDAL fmt::fmt)
thalweg_add_host_module(thalweg-formulas formulas muparser::muparser)

set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS report/page.css report/page.js)
file(READ report/page.css page_style)
file(READ report/page.js page_script)
configure_file(report/assets.hpp.in report/assets.hpp @ONLY)

# The command and the tests link to this, with all its insides.
file(GLOB library_sources CONFIGURE_DEPENDS bench/*.cpp case/*.cpp formats/*.cpp mesh/*.cpp
  output/*.cpp ranks/*.cpp report/*.cpp restart/*.cpp run/*.cpp verify/*.cpp)
add_library(thalweg STATIC ${library_sources})
set_target_properties(thalweg PROPERTIES POSITION_INDEPENDENT_CODE ON)
target_include_directories(thalweg PUBLIC ../include . ../kernels
  PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
target_compile_definitions(thalweg PUBLIC THALWEG_VERSION="${PROJECT_VERSION}")
target_compile_options(thalweg PRIVATE -fno-semantic-interposition)
target_link_libraries(thalweg
  PUBLIC fmt::fmt nlohmann_json::nlohmann_json yaml-cpp PkgConfig::NETCDF PkgConfig::HDF5
  PRIVATE PNG::PNG Threads::Threads ${CMAKE_DL_LIBS})
thalweg_add_warnings(thalweg)
thalweg_group_by_folder(thalweg)

# Other programs link to this, which has the public API alone and asks for no other package.
add_library(thalweg-library SHARED $<TARGET_OBJECTS:thalweg>)
add_library(Thalweg::thalweg ALIAS thalweg-library)
set_target_properties(thalweg-library PROPERTIES OUTPUT_NAME thalweg EXPORT_NAME thalweg
  LINKER_LANGUAGE CXX SOVERSION ${PROJECT_VERSION} LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib"
  LINK_DEPENDS "${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
target_compile_features(thalweg-library INTERFACE cxx_std_17)
target_include_directories(thalweg-library INTERFACE
  "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>" $<INSTALL_INTERFACE:include>)
target_link_libraries(thalweg-library PRIVATE thalweg)
target_link_options(thalweg-library PRIVATE
  "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map" LINKER:--no-undefined)
add_dependencies(thalweg-library thalweg-cpu thalweg-formulas thalweg-gdal)

# The parser of the command line is slow to compile and seldom changes, so it stands alone.
file(GLOB command_sources CONFIGURE_DEPENDS cli/*.cpp)
add_executable(thalweg-command ${command_sources})
set_source_files_properties(cli/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set_target_properties(thalweg-command PROPERTIES OUTPUT_NAME thalweg)
target_compile_options(thalweg-command PRIVATE -O0)
target_link_libraries(thalweg-command PRIVATE thalweg CLI11::CLI11)
add_dependencies(thalweg-command thalweg-cpu thalweg-formulas thalweg-gdal)
thalweg_add_warnings(thalweg-command)
thalweg_group_by_folder(thalweg-command)

add_subdirectory(mpi)
set(THALWEG_SUMMARY "${THALWEG_SUMMARY}" PARENT_SCOPE)
