# A thin layer over CMake. Pass it options as in: make OPTIONS=-DTHALWEG_CUDA=OFF

PACKAGES = g++ cmake ninja-build pkg-config ccache xz-utils libcli11-dev libfmt-dev \
  libgdal-dev libhdf5-dev libmuparser-dev libnetcdf-dev libpng-dev libxsimd-dev \
  libyaml-cpp-dev nlohmann-json3-dev $(MPI_PACKAGES)
MPI_PACKAGES = $(if $(findstring THALWEG_MPI=OFF,$(OPTIONS)),,libmetis-dev \
  $(if $(shell command -v mpicxx),,libopenmpi-dev openmpi-bin))
TEST_PACKAGES = libgmock-dev libgtest-dev gdal-bin gmsh
JOBS ?= $(shell nproc)

.PHONY: all demo test clean

all:
	@cmake/install-packages.sh $(PACKAGES)
	cmake --preset default $(OPTIONS)
	cmake --build --preset default --parallel $(JOBS)

demo: all
	build/bin/thalweg run cases/dam-breaks/three-mounds.yaml --out results/demo --overwrite

test:
	@cmake/install-packages.sh $(PACKAGES) $(TEST_PACKAGES)
	cmake --preset test $(OPTIONS)
	cmake --build --preset test --parallel $(JOBS)
	ctest --preset test --parallel $(JOBS) --output-junit test-results.xml

clean:
	rm -rf build
