// This build, installed in a sandbox and then moved.
#pragma once

#include <gmock/gmock.h>

#include "harness/testing/sandbox.hpp"

namespace hindsight::testing {

class Installation : public ::testing::Test {
 protected:
  void SetUp() override {
    ASSERT_TRUE(succeeds(
        {HINDSIGHT_CMAKE, "--install", HINDSIGHT_BUILD_DIR, "--prefix", box_.path(prefix_)}));
    move_to("a moved prefix");
  }

  void move_to(const std::string& prefix) {
    std::filesystem::rename(box_.path(prefix_), box_.path(prefix));
    prefix_ = prefix;
  }

  Ran run_installed(const Words& arguments) const {
    return box_.run_program(Words{box_.path(prefix_) / "bin/hindsight"} + arguments);
  }

  /// Configures a project that finds the installation, and builds it in "build".
  ::testing::AssertionResult builds(const std::string& project, const Words& options) const {
    const auto configured =
        succeeds(Words{HINDSIGHT_CMAKE, "-S", project, "-B", "build", "-G", "Ninja",
                       "-DCMAKE_PREFIX_PATH=" + box_.path(prefix_).string()} +
                 options);
    return configured ? succeeds({HINDSIGHT_CMAKE, "--build", "build", "-j", "2"}) : configured;
  }

  Ran run_ctest(const std::string& pattern) const {
    return box_.run_program(
        {HINDSIGHT_CTEST, "--test-dir", "build", "--no-tests=error", "--verbose", "-R", pattern});
  }

  ::testing::AssertionResult succeeds(const Words& command) const {
    const Ran ran = box_.run_program(command);
    return ::testing::AssertionResult(ran.status == 0) << ran.out << ran.err;
  }

  Sandbox box_;
  std::string prefix_ = "prefix";
};

}  // namespace hindsight::testing
