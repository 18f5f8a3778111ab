#pragma once

#include <gmock/gmock.h>
#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <string>

#include "scratch.hpp"

namespace stockproof::test {

struct Finished {
  int status = 0;
  std::string out;
  std::string err;

  [[nodiscard]] nlohmann::json json() const { return nlohmann::json::parse(out); }
};

/// Runs shell commands in a scratch folder that holds a copy of examples/, with the program on
/// PATH.
class Program : public testing::Test {
 protected:
  void SetUp() override {
    std::filesystem::copy(STOCKPROOF_SOURCE_DIR "/examples", scratch_.path("examples"),
                          std::filesystem::copy_options::recursive);
  }

  [[nodiscard]] std::string read(const std::string& name) const { return scratch_.read(name); }
  void write(const std::string& name, const std::string& bytes) const {
    scratch_.write(name, bytes);
  }

  [[nodiscard]] Finished run(const std::string& command) const {
    const std::string bin = std::filesystem::path(STOCKPROOF_PROGRAM).parent_path();
    const std::string script = "cd '" + scratch_.path("").string() + "' && PATH='" + bin +
                               "':$PATH && { " + command + "\n} >out.txt 2>err.txt";
    const int status = std::system(script.c_str());  // NOLINT(concurrency-mt-unsafe)
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("out.txt"), read("err.txt")};
  }

 private:
  Scratch scratch_;
};

}  // namespace stockproof::test
