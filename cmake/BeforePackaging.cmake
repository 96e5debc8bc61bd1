# CPack runs this before it makes each package.

# An ordinary build has only this machine's CPU module, and a package must run on any.
cmake_host_system_information(RESULT cores QUERY NUMBER_OF_LOGICAL_CORES)
execute_process(COMMAND "${CPACK_THALWEG_CMAKE}" --build "${CPACK_THALWEG_BUILD}"
  --target all cpu-levels --parallel ${cores} COMMAND_ERROR_IS_FATAL ANY)

# The Debian packages that these files link to. A library that is in none is the user's to provide.
function(_thalweg_debian_needs result)
  set(work "${CPACK_THALWEG_BUILD}/dependencies")
  file(WRITE "${work}/debian/control" "")
  list(TRANSFORM ARGN PREPEND "${CPACK_THALWEG_BUILD}/")
  file(GLOB files ${ARGN})
  set(printed "")
  if(files)
    execute_process(COMMAND dpkg-shlibdeps -O --ignore-missing-info --warnings=0 ${files}
      WORKING_DIRECTORY "${work}" OUTPUT_VARIABLE printed OUTPUT_STRIP_TRAILING_WHITESPACE
      COMMAND_ERROR_IS_FATAL ANY)
  endif()
  string(REPLACE "shlibs:Depends=" "" printed "${printed}")
  set(${result} "${printed}" PARENT_SCOPE)
endfunction()

# CPack's own search would make everybody install MPI and the GPUs' runtimes.
if(CPACK_GENERATOR STREQUAL "DEB")
  _thalweg_debian_needs(CPACK_DEBIAN_PACKAGE_DEPENDS
    bin/thalweg lib/thalweg/thalweg-cpu*.so lib/thalweg/thalweg-formulas.so
    lib/thalweg/thalweg-gdal.so)
  _thalweg_debian_needs(optional lib/thalweg/thalweg-mpi.so lib/thalweg/thalweg-hip.so)
  string(REPLACE ", " ";" optional "${optional}")
  list(FILTER optional EXCLUDE REGEX "^(libc6|libgcc|libstdc)")
  list(JOIN optional ", " CPACK_DEBIAN_PACKAGE_SUGGESTS)
endif()
