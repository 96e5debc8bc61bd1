# An installation is bin/thalweg, lib/libthalweg.so and lib/thalweg/*.so, as in the build folder.
# They find each other by those relative paths, so it may be moved.

include(CMakePackageConfigHelpers)

# One that an earlier installation left would be taken for this one's.
install(CODE [[
  file(GLOB earlier "$ENV{DESTDIR}${CMAKE_INSTALL_PREFIX}/lib/thalweg/thalweg-*.so")
  if(earlier)
    file(REMOVE ${earlier})
  endif()]])

install(TARGETS thalweg-command DESTINATION bin)
install(TARGETS thalweg-library EXPORT Thalweg DESTINATION lib)
install(TARGETS thalweg-formulas thalweg-gdal DESTINATION lib/thalweg)
if(THALWEG_KOKKOS)
  install(TARGETS thalweg-cpu DESTINATION lib/thalweg)
endif()
if(TARGET thalweg-mpi)
  install(TARGETS thalweg-mpi DESTINATION lib/thalweg)
endif()
foreach(gpu cuda hip)
  if(TARGET thalweg-${gpu})
    install(FILES "${THALWEG_MODULE_FOLDER}/thalweg-${gpu}.so" DESTINATION lib/thalweg)
  endif()
endforeach()
if(THALWEG_OTHER_LEVELS)
  install(TARGETS ${THALWEG_OTHER_LEVELS} DESTINATION lib/thalweg
    COMPONENT cpu-levels EXCLUDE_FROM_ALL)
endif()

install(DIRECTORY include/thalweg DESTINATION include)
install(DIRECTORY cases docs examples DESTINATION share/thalweg PATTERN __pycache__ EXCLUDE)
install(FILES README.md LICENSE DESTINATION share/thalweg)
install(FILES LICENSE DESTINATION share/doc/thalweg RENAME copyright)

install(EXPORT Thalweg NAMESPACE Thalweg:: FILE ThalwegConfig.cmake DESTINATION lib/cmake/Thalweg)
write_basic_package_version_file(ThalwegConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES "${PROJECT_BINARY_DIR}/ThalwegConfigVersion.cmake" DESTINATION lib/cmake/Thalweg)

if(PROJECT_IS_TOP_LEVEL)
  set(THALWEG_MAINTAINER "The Thalweg project" CACHE STRING "For the Debian package")
  set(CPACK_GENERATOR TGZ DEB)
  set(CPACK_PACKAGE_NAME thalweg)
  set(CPACK_PACKAGE_CONTACT "${THALWEG_MAINTAINER}")
  set(CPACK_PACKAGE_DESCRIPTION
    "Floods, dam breaks, tsunamis and rivers, on terrain rasters, meshes and cross sections.")
  string(TOLOWER "thalweg-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR}"
    CPACK_PACKAGE_FILE_NAME)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_CONTROL_EXTRA "${PROJECT_BINARY_DIR}/triggers")
  file(WRITE "${PROJECT_BINARY_DIR}/triggers" "activate-noawait ldconfig\n")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_INSTALL_CMAKE_PROJECTS
    "${PROJECT_BINARY_DIR};Thalweg;ALL;/;${PROJECT_BINARY_DIR};Thalweg;cpu-levels;/")
  set(CPACK_THALWEG_BUILD "${PROJECT_BINARY_DIR}")
  set(CPACK_THALWEG_CMAKE "${CMAKE_COMMAND}")
  set(CPACK_PROJECT_CONFIG_FILE "${CMAKE_CURRENT_LIST_DIR}/BeforePackaging.cmake")
  set(CPACK_VERBATIM_VARIABLES ON)
  include(CPack)
endif()
