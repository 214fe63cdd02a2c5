#include "harness/testing/sandbox.hpp"

#include <algorithm>
#include <array>
#include <stdexcept>

#include "harness/supervisor/terminal/layout.hpp"

namespace hindsight::testing {

std::vector<nlohmann::json> Ran::json_lines() const {
  std::vector<nlohmann::json> objects;
  for (const std::string& line : lines_of(out)) objects.push_back(nlohmann::json::parse(line));
  return objects;
}

nlohmann::json Ran::json() const {
  const std::vector<nlohmann::json> objects = json_lines();
  if (objects.size() != 1) throw std::runtime_error("expected one result, got: " + out + err);
  return objects.front();
}

Sandbox::Sandbox() : folder_(system_temporary_folder()) {
  environment = {"XDG_CACHE_HOME=" + path("cache").string()};
}

Launch Sandbox::launch(const Words& arguments) const {
  return {Words{HINDSIGHT_PROGRAM} + arguments, folder_.path(), environment};
}

Ran Sandbox::run(const Words& arguments) const {
  return run_program(launch(arguments).arguments);
}

Ran Sandbox::run_program(const Words& command) const {
  const Captured ran = run_captured({command, folder_.path(), environment});
  return {ran.status.signal != 0 ? 128 + ran.status.signal : ran.status.code, ran.output,
          ran.errors};
}

void Sandbox::write(const std::string& name, const std::string& contents) const {
  replace_file(path(name), contents);
}

void Sandbox::write_script(const std::string& name, const std::string& body) const {
  write(name, "#!/bin/sh\n" + body + "\n");
  std::filesystem::permissions(path(name), std::filesystem::perms::owner_all);
}

std::string Sandbox::read(const std::string& name) const {
  return read_file(path(name)).value();
}

std::filesystem::path Sandbox::path(const std::string& name) const {
  return folder_.path() / name;
}

bool Sandbox::exists(const std::string& name) const {
  return std::filesystem::exists(path(name));
}

Words notes_of_trouble(const nlohmann::json& result) {
  Words notes = result.value("notes", Words{});
  const std::array routine{"its plug-in uses code that is not instrumented",
                           "exhaustive ",
                           "not tested, since their counters",
                           "there was one thread",
                           "this system does not let address randomisation",
                           "only its atomic operations",
                           "it is not tested for ARMv8",
                           "nothing orders the load"};
  std::erase_if(notes, [&](const std::string& note) {
    return std::ranges::any_of(routine,
                               [&](const char* start) { return note.starts_with(start); }) ||
           note.ends_with("which may hide stale reads");
  });
  return notes;
}

std::string test_plugin(const std::string& name) {
  return HINDSIGHT_TEST_PLUGINS "/" + name + ".so";
}

std::string source_file(const std::string& path) {
  return HINDSIGHT_SOURCE_DIR "/" + path;
}

std::string place_of(const std::string& path, std::string_view text) {
  const std::string source = read_file(source_file(path)).value();
  const std::string before = source.substr(0, source.find(text));
  return std::filesystem::path(path).filename().string() + ":" +
         std::to_string(std::ranges::count(before, '\n') + 1);
}

Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

}  // namespace hindsight::testing
