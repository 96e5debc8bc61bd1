# A thin layer over CMake. Pass it options as in: make OPTIONS=-DTHALWEG_CUDA=OFF

PACKAGES = g++ cmake ninja-build pkg-config ccache xz-utils libcli11-dev libfmt-dev \
  libgdal-dev libhdf5-dev libmuparser-dev libnetcdf-dev libpng-dev libxsimd-dev \
  libyaml-cpp-dev nlohmann-json3-dev $(MPI_PACKAGES)
MPI_PACKAGES = $(if $(findstring THALWEG_MPI=OFF,$(OPTIONS)),,libmetis-dev \
  $(if $(shell command -v mpicxx),,libopenmpi-dev openmpi-bin))
TEST_PACKAGES = libgmock-dev libgtest-dev libzstd-dev gdal-bin gmsh
JOBS ?= $(shell nproc)
PREFIX ?= /usr/local
export THALWEG_DATA ?= $(CURDIR)/data

.PHONY: all demo install package data test test-cuda test-product clean

define build
	@cmake/install-packages.sh $(PACKAGES)
	cmake --preset $(1) $(OPTIONS)
	cmake --build build --parallel $(JOBS)
endef

all:
	$(call build,default)

demo:
	$(call build,runnable)
	build/bin/thalweg run cases/dam-breaks/three-mounds.yaml --out results/demo --overwrite \
	  --set 'mesh.rectangle.cells=[90, 36]'

install: all
	cmake --install build --prefix "$(patsubst ~%,$(HOME)%,$(PREFIX))"

package: all
	@cmake/install-packages.sh dpkg-dev file
	cd build && cpack $(if $(shell command -v dpkg),,-G TGZ)

data:
	@command -v python3 >/dev/null || cmake/install-packages.sh python3 ca-certificates
	python3 cases/get_data.py "$(THALWEG_DATA)" $(if $(MIRROR),--mirror "$(MIRROR)")

test:
	@cmake/install-packages.sh $(PACKAGES) $(TEST_PACKAGES)
	cmake --preset test $(OPTIONS)
	cmake --build --preset test --parallel $(JOBS)
	ctest --preset test --parallel $(JOBS) --output-junit test-results.xml

test-cuda:
	@cmake/install-packages.sh $(PACKAGES) $(TEST_PACKAGES)
	cmake --preset test $(OPTIONS)
	tests/cuda/run $(JOBS)

test-product: package
	tests/product/run

clean:
	rm -rf build
