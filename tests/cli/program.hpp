#pragma once

#include <gmock/gmock.h>
#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>
#include <string>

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
    std::string pattern = std::filesystem::temp_directory_path() / "stockproof-XXXXXX";
    ASSERT_NE(mkdtemp(pattern.data()), nullptr);
    folder_ = pattern;
    std::filesystem::copy(STOCKPROOF_SOURCE_DIR "/examples", folder_ / "examples");
  }

  void TearDown() override { std::filesystem::remove_all(folder_); }

  [[nodiscard]] std::string read(const std::string& name) const {
    std::ostringstream text;
    text << std::ifstream(folder_ / name).rdbuf();
    return text.str();
  }

  [[nodiscard]] Finished run(const std::string& command) const {
    const std::string bin = std::filesystem::path(STOCKPROOF_PROGRAM).parent_path();
    const std::string script = "cd '" + folder_.string() + "' && PATH='" + bin + "':$PATH && { " +
                               command + "\n} >out.txt 2>err.txt";
    const int status = std::system(script.c_str());  // NOLINT(concurrency-mt-unsafe)
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("out.txt"), read("err.txt")};
  }

 private:
  std::filesystem::path folder_;
};

}  // namespace stockproof::test
