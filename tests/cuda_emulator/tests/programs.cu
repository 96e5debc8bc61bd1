// Small CUDA programs, chosen by name: sound ones, and ones with a planted fault. See ./run.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstdio>
#include <functional>
#include <map>
#include <numeric>
#include <random>
#include <string>
#include <vector>

template <class Item>
Item* upload(const std::vector<Item>& items) {
  Item* pointer = nullptr;
  cudaMalloc(&pointer, items.size() * sizeof(Item));
  cudaMemcpy(pointer, items.data(), items.size() * sizeof(Item), cudaMemcpyHostToDevice);
  return pointer;
}

template <class Item>
std::vector<Item> download(const Item* pointer, std::size_t count) {
  std::vector<Item> items(count);
  cudaMemcpy(items.data(), pointer, count * sizeof(Item), cudaMemcpyDeviceToHost);
  return items;
}

int* zeros(std::size_t count) { return upload(std::vector<int>(count)); }

template <class Work>
__global__ void each(Work work) {
  work(static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x));
}

/// Whether `work` gives on the device what it gives on the host, to a relative tolerance.
template <class Item, class Work>
bool agrees(const char* name, const std::vector<Item>& items, double tolerance, Work work) {
  const int count = static_cast<int>(items.size());
  const Item* in = upload(items);
  Item* out = upload(items);
  each<<<count / 100, 100>>>([=] __device__(int i) { out[i] = work(in[i], in[count - 1 - i]); });
  const std::vector<Item> results = download(out, items.size());
  for (int i = 0; i < count; ++i) {
    const Item expected = work(items[i], items[count - 1 - i]);
    if (results[i] != expected && !(std::abs(double(results[i]) / expected - 1) < tolerance)) {
      std::printf("%s: %.17g, not %.17g\n", name, double(results[i]), double(expected));
      return false;
    }
  }
  return true;
}

#define AGREES(tolerance, expression) \
  agrees(#expression, items, tolerance, [] __host__ __device__(T a, T b) { return T(expression); })

template <class T>
bool reals(double ulps) {
  std::mt19937_64 random;
  std::vector<T> items(2000);
  std::generate(items.begin(), items.end(),
                [&] { return std::uniform_real_distribution<T>(-9, 9)(random); });
  return AGREES(0, a * b - a / b + std::sqrt(std::abs(a)) + 1 / b) &&
         AGREES(0, std::fma(a, b, -a) + std::fmin(a, b) - std::fmax(a, T(1))) &&
         AGREES(0, std::floor(a) + 20 * std::ceil(b) + 400 * std::trunc(a) + std::rint(b) / 32) &&
         AGREES(0, T(int(a * 1000)) + T(float(b)) + T(std::int64_t(b * 1e12))) &&
         AGREES(0, std::copysign(a, b) + (a < b) + 2 * !(a >= 1) + std::fmod(a, b)) &&
         AGREES(ulps, std::exp(a)) && AGREES(ulps, std::log(std::abs(a))) &&
         AGREES(ulps, std::pow(std::abs(a), b)) && AGREES(ulps, std::cbrt(a)) &&
         AGREES(ulps, std::atan2(a, b)) && AGREES(ulps, std::hypot(a, b)) &&
         AGREES(ulps, std::acos(a / 9)) && AGREES(ulps, std::tanh(a)) &&
         AGREES(ulps, std::cos(a)) && AGREES(ulps, std::sin(a * T(1e17)));
}

template <class T>
bool integers() {
  using U = std::make_unsigned_t<T>;
  std::mt19937_64 random;
  std::vector<T> items(2000);
  std::generate(items.begin(), items.end(), [&] { return T(T(random()) >> random() % 16); });
  return AGREES(0, U(a) * U(b) + 7U * U(a) - U(b)) && AGREES(0, a / (b | 2) ^ a % (b | 2)) &&
         AGREES(0, a / 7 ^ b % 100) && AGREES(0, a >> (b & 15) ^ U(a) << (b & 7) ^ ~b) &&
         AGREES(0, (a < b ? a : b) ^ (a > 5 ? a : 5)) && AGREES(0, (a >> 3 & 63) | (b & 0xf00)) &&
         AGREES(0, std::int8_t(a) * std::uint16_t(b & 0xfff)) &&
         AGREES(0, std::int64_t(int(a)) * int(b) >> 20) && AGREES(0, U(a) << 5 | U(a) >> 27);
}

__device__ __noinline__ int collatz(int number) {
  int steps = 0;
  for (; number > 1; ++steps) {
    number = number % 2 == 0 ? number / 2 : 3 * number + 1;
  }
  return steps;
}

__constant__ int weights[4];
__device__ int offsets[2] = {10, 20};

bool calls_and_variables() {
  const int chosen[4] = {1, 2, 3, 4};
  cudaMemcpyToSymbol(weights, chosen, sizeof(chosen));
  int* out = zeros(40);
  each<<<1, 40>>>([=] __device__(int i) {
    int table[50];
    for (int k = 0; k <= i; ++k) {
      table[k] = collatz(k);
    }
    out[i] = table[i * 7 % (i + 1)] * weights[i % 4] + offsets[i % 2];
  });
  return download(out, 40)[33] == 111 * 2 + 20;
}

/// The usual sum in one launch: shuffles, shared memory, and the last block adds up the others'.
bool reduction() {
  std::vector<int> items(1280);
  std::iota(items.begin(), items.end(), 1);
  const int* in = upload(items);
  int* sums = zeros(12);
  each<<<10, 128>>>([=] __device__(int i) {
    __shared__ int of_warps[4];
    int sum = in[i];
    for (int step = 16; step > 0; step /= 2) {
      sum += __shfl_down_sync(~0U, sum, step);
    }
    if (i % 32 == 0) {
      of_warps[threadIdx.x / 32] = sum;
    }
    __syncthreads();
    if (threadIdx.x == 0) {
      sums[blockIdx.x] = of_warps[0] + of_warps[1] + of_warps[2] + of_warps[3];
      __threadfence();
    }
    if (__syncthreads_or(threadIdx.x == 0 && atomicAdd(&sums[10], 1) == 9) && threadIdx.x < 10) {
      atomicAdd(&sums[11], sums[threadIdx.x]);
    }
  });
  return download(sums, 12)[11] == 1280 * 1281 / 2;
}

bool collectives() {
  int* wrong = zeros(1);
  each<<<1, 64>>>([=] __device__(int i) {
    bool right = __shfl_up_sync(~0U, i, 3, 8) == (i % 8 < 3 ? i : i - 3);
    right &= __shfl_xor_sync(~0U, i, 5) == (i ^ 5);
    right &= __shfl_sync(~0U, double(i), 2, 16) == i / 16 * 16 + 2;
    right &= __syncthreads_count(i % 3 == 0) == 22;
    if (i % 2 == 0) {
      right &= __ballot_sync(0x55555555, i % 4 == 0) == 0x11111111;
    } else {
      right &= __any_sync(0xaaaaaaaa, i % 32 == 7) != __all_sync(0xaaaaaaaa, i % 32 != 7);
    }
    atomicAdd(wrong, !right);
  });
  return download(wrong, 1)[0] == 0;
}

/// Whether (1 + 2^-30)^2 - 1 keeps its last term.
bool is_fused() {
  double* numbers = upload(std::vector<double>{1 + 0x1p-30});
  each<<<1, 1>>>([=] __device__(int) {
    asm("{ .reg .f64 p; mul.f64 p, %1, %1; sub.f64 %0, p, 0d3FF0000000000000; }"
        : "=d"(numbers[0])
        : "d"(numbers[0]));
  });
  return download(numbers, 1)[0] == 0x1p-29 + 0x1p-60;
}

bool sound() {
  return reals<double>(1e-15) && reals<float>(1e-6) && integers<int>() && integers<unsigned>() &&
         integers<std::int64_t>() && integers<std::uint64_t>() && integers<short>() &&
         calls_and_variables() && reduction() && collectives();
}

__global__ void __launch_bounds__(64) bounded() {}

/// Needs more than the 64 registers that a block of 1024 threads leaves to each.
__global__ void hungry(volatile double* numbers) {
  double kept[50];
#pragma unroll
  for (double& number : kept) {
    number = numbers[0];
  }
#pragma unroll
  for (const double number : kept) {
    numbers[0] = number;
  }
}

#define KERNEL(blocks, threads, bytes, ...)                  \
  [=] {                                                      \
    each<<<blocks, threads, bytes>>>([=] __device__(int i) { \
      [[maybe_unused]] extern __shared__ int shared[];       \
      __VA_ARGS__;                                           \
    });                                                      \
  }

void plant(const std::string& name) {
  int* a = zeros(64);
  int* host = new int[64];
  int* freed = zeros(64);
  int* fresh = nullptr;
  int* pinned = nullptr;
  cudaFree(freed);
  cudaMalloc(&fresh, 256);
  cudaMallocHost(&pinned, 256);
  const std::map<std::string, std::function<void()>> faults = {
      {"past-the-end", KERNEL(1, 65, 0, a[i] = i)},
      {"before-the-start", KERNEL(1, 1, 0, a[i] = a[i - 1])},
      {"host-pointer", KERNEL(1, 1, 0, a[i] = host[i])},
      {"after-free", KERNEL(1, 1, 0, a[i] = freed[i])},
      {"misaligned", KERNEL(1, 1, 0, *reinterpret_cast<int4*>(a + 2) = int4{i, i, i, i})},
      {"past-shared", KERNEL(1, 33, 128, shared[i] = i)},
      {"fresh-global", KERNEL(1, 1, 0, a[i] = fresh[i])},
      {"fresh-shared", KERNEL(1, 1, 128, a[i] = shared[i])},
      {"no-barrier", KERNEL(1, 64, 256, shared[i] = i; a[i] = shared[63 - i])},
      {"no-warp-barrier", KERNEL(1, 32, 128, shared[i] = i; a[i] = shared[31 - i])},
      {"no-atomic", KERNEL(2, 1, 0, a[0] += i + 1)},
      {"lost-lanes", KERNEL(
                         1, 32, 0, if (i < 5) { __syncwarp(); } __syncthreads())},
      {"trap", KERNEL(1, 1, 0, __trap())},
      {"unknown", KERNEL(1, 1, 0, asm volatile("pmevent 1;"))},
      {"many-threads", KERNEL(1, 1025, 0, a[0] = i)},
      {"no-blocks", KERNEL(0, 1, 0, a[0] = i)},
      {"much-shared", KERNEL(1, 1, 49153, a[0] = i)},
      {"launch-bounds", [] { bounded<<<1, 65>>>(); }},
      {"many-registers", [] { hungry<<<1, 1024>>>(nullptr); }},
      {"host-reads-device", [=] { std::printf("%d\n", a[0]); }},
      {"long-copy", [=] { cudaMemcpy(host, a + 1, 256, cudaMemcpyDeviceToHost); }},
      {"wrong-direction", [=] { cudaMemcpy(host, a, 256, cudaMemcpyHostToDevice); }},
      {"no-wait", [=] {
         cudaMemcpyAsync(pinned, a, 4, cudaMemcpyDeviceToHost);
         std::puts(pinned[0] == 0 ? "arrived" : "not yet");
       }}};
  faults.at(name)();
  cudaDeviceSynchronize();
}

void print_last_thread() {
  int* last = zeros(1);
  each<<<4, 64>>>([=] __device__(int i) { *last = i; });
  std::printf("last %d\n", download(last, 1)[0]);
}

/// Prints the grids that a kernel which strides and one which does not are given.
void print_grids() {
  int* sizes = zeros(2);
  each<<<5, 1>>>([=] __device__(int) { sizes[0] = gridDim.x; });
  each<<<5, 1>>>([=] __device__(int) { atomicAdd(&sizes[1], 1); });
  std::printf("grids %d %d\n", download(sizes, 2)[0], download(sizes, 2)[1]);
}

/// 64 threads read every fourth double, and write them side by side.
void stride() {
  double* in = upload(std::vector<double>(256, 2.0));
  double* out = upload(std::vector<double>(64));
  each<<<1, 64>>>([=] __device__(int i) { out[i] = 1 / in[4 * i]; });
}

int main(int /*count*/, char** arguments) {
  const std::string name = arguments[1];
  if (name == "sound") {
    std::puts(sound() ? "right" : "wrong");
  } else if (name == "fused") {
    std::puts(is_fused() ? "fused" : "apart");
  } else if (name == "order") {
    print_last_thread();
  } else if (name == "grids") {
    print_grids();
  } else if (name == "second-device") {
    std::puts(cudaGetErrorString(cudaSetDevice(1)));
  } else if (name == "stride") {
    stride();
  } else {
    plant(name);
  }
}
