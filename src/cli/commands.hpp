// The subcommands. Each returns the exit status, or throws InputError or RunError.
#pragma once

#include <string>
#include <vector>

namespace thalweg {

enum ExitStatus {
  done = 0,
  expectation_not_met = 1,
  bad_input = 2,
  run_failed = 3,
  signalled = 128
};

struct Arguments {
  std::string file;
  std::vector<std::string> files;
  std::string out;
  std::string data;
  std::vector<std::string> overrides;
  std::string device = "auto";
  int threads = 0;
  std::vector<double> cells;
  std::vector<std::string> engines;
  std::vector<std::string> studies;
  bool overwrite = false;
  bool resume = false;
  bool quiet = false;
  bool as_printed = false;
  bool json = false;
};

int run_command(const Arguments& arguments);
int check_command(const Arguments& arguments);
int init_command(const Arguments& arguments);
int verify_command(const Arguments& arguments);
int bench_command(const Arguments& arguments);
int info_command(const Arguments& arguments);

}  // namespace thalweg
