// The likeliest mistakes in an adapter. Each gets a short message that says what to do.
#include <gmock/gmock.h>

#include "harness/supervisor/terminal/layout.hpp"
#include "harness/testing/sandbox.hpp"
#include "harness/testing/tiny_plugin.hpp"

namespace hindsight::testing {
namespace {

using ::testing::HasSubstr;

class Mistakes : public ::testing::Test {
 protected:
  void expect_advice(const Words& arguments, const std::string& advice,
                     std::size_t most_lines = 1) {
    const Ran ran = box_.run(Words{"list"} + arguments);
    EXPECT_EQ(ran.status, 2);
    EXPECT_THAT(ran.err, HasSubstr(advice));
    const auto is_progress = [](const std::string& line) { return line.starts_with("Compiling"); };
    Words lines = lines_of(ran.err);
    std::erase_if(lines, is_progress);
    EXPECT_LE(lines.size(), most_lines) << ran.err;
  }

  Sandbox box_;
};

TEST_F(Mistakes, AWrongSignature) {
  const std::pair<std::string, std::string> mistakes[] = {
      {"struct A { bool get(Key, Value&); };", "std::optional<Value> get(Key)"},
      {"struct A { int insert(Key, Value); };", "bool insert(Key, Value)"},
      {"class A { bool erase(Key); };", "erase must be public"},
      {"struct A final { void contains(Key); };", "bool contains(Key)"},
      {"struct A { void cas(Key); void cas(Key, Value); };", "bool cas(Key, Value expect, Value)"},
      {"struct A { void start_thread(char*); };", "void start_thread(int thread)"},
      {"struct A { void maintain(); };", "bool maintain()"},
      {"struct A { Limits limits; };", "static constexpr hindsight::Limits"},
      {"struct A { A(int); };", "needs a default constructor"},
  };
  for (const auto& [adapter, advice] : mistakes) {
    box_.write("a.cpp", "#include <hindsight/adapter.hpp>\nusing namespace hindsight;\n" + adapter +
                            "\nHINDSIGHT_MAP(A, \"a\");");
    expect_advice({"a.cpp"}, advice, 2);
  }
}

TEST_F(Mistakes, SeveralWrongSignaturesGetALineEachWithEitherCompiler) {
  box_.write("a.cpp", R"(#include <hindsight/adapter.hpp>
struct A { int erase(long); void contains(long); };
HINDSIGHT_SET(A, "a");)");
  const std::string place = box_.path("a.cpp").string() + ":3:1: ";
  const std::string advice = place +
                             "erase must be public and look like: bool erase(Key), or void\n" +
                             place + "contains must be public and look like: bool contains(Key)\n";
  expect_advice({"a.cpp"}, advice, 3);
  box_.environment.emplace_back("CXX=clang++");
  expect_advice({"a.cpp"}, advice, 3);

  box_.write("a.cpp", box_.read("a.cpp") + "\nint other = mistake;");
  expect_advice({"a.cpp"}, "undeclared identifier 'mistake'", 42);
}

TEST_F(Mistakes, NoRegistration) {
  box_.write("p.c", "int nothing;");
  expect_advice({"p.c"}, "registers no structure; add a line such as HINDSIGHT_MAP(");
}

TEST_F(Mistakes, ADuplicateName) {
  const std::string plugin = c_plugin("#define DESCRIPTION 0");
  box_.write("p.c",
             plugin + "static hindsight_structure again = {\"tiny\"}; HINDSIGHT_REGISTER(again);");
  expect_advice({"p.c"}, "registers 'tiny' twice; give each structure a name of its own");
  box_.write("p.c", plugin);
  box_.write("q.c", plugin);
  expect_advice({"p.c", "q.c"}, "p.c does; rename one, or run them apart");
}

TEST_F(Mistakes, AMissingLibrary) {
  box_.write("p.c", c_plugin("const char* word(void);\n#define DESCRIPTION word()"));
  box_.write("q.c", "#include <word.h>\n");
  for (const std::string compiler : {"gcc", "clang"}) {
    box_.environment.resize(1);
    box_.environment.push_back("CC=" + compiler);
    expect_advice({"q.c"}, "Install the library that has that header, or name its folder", 8);
    expect_advice({"p.c", "--", "-lword"}, "Install that library, or name its folder", 5);
    expect_advice({"p.c"}, "nothing defines word. Link its library or source file");
  }

  box_.write("word.c", "const char* word(void) { return 0; }");
  box_.run_program({"cc", "-fPIC", "-shared", "word.c", "-o", "libword.so"});
  box_.run_program({"cc", "-fPIC", "-shared", "p.c", "-I", source_file("harness/include"), "-L.",
                    "-lword", "-o", "p.so"});
  expect_advice({"p.so"}, "it needs libword.so. Install that library, or add its folder to");
}

TEST_F(Mistakes, ACompilerWhoseLibraryIsNewerThanOurs) {
  box_.write("word.c", "const char* word(void) { return 0; }");
  box_.write("versions", "GLIBCXX_99 { word; };");
  box_.run_program({"cc", "-fPIC", "-shared", "word.c", "-Wl,--version-script=versions",
                    "-Wl,-soname,libstdc++.so.6", "-o", "newer.so"});
  box_.write("p.c", c_plugin("const char* word(void);\n#define DESCRIPTION word()"));
  expect_advice({"p.c", "--", "newer.so"}, "it needs version GLIBCXX_99 of /");
  expect_advice({"p.c", "--", "newer.so"}, "libstdc++.so.6, which that copy lacks. Put the folder");
}

TEST_F(Mistakes, ASanitizerThatCannotLoad) {
  box_.write("p.c", c_plugin("void __asan_init(void);\n#define DESCRIPTION (__asan_init(), \"\")"));
  expect_advice({"p.c"}, "link it with -shared-libsan");

  box_.write("p.c", c_plugin("#define DESCRIPTION 0"));
  box_.write("empty.c", "int nothing;");  // stands for the real library, which is a package apart
  box_.run_program({"cc", "-shared", "empty.c", "-o", "libclang_rt.tsan.so"});
  box_.run_program({"cc", "-fPIC", "-shared", "p.c", "-I", source_file("harness/include"),
                    "-Wl,--no-as-needed", "libclang_rt.tsan.so", "-o", "p.so"});
  expect_advice({"p.so"}, "Clang's ThreadSanitizer does not work in a plug-in");
}

TEST_F(Mistakes, AnotherVersionOfTheInterface) {
  box_.write("p.c",
             c_plugin("#undef HINDSIGHT_PLUGIN_VERSION\n#define HINDSIGHT_PLUGIN_VERSION 9"));
  expect_advice({"p.c", "--", "-DDESCRIPTION=0"},
                "built for version 9 of the plug-in interface, and this hindsight has version 2; "
                "rebuild it");
}

}  // namespace
}  // namespace hindsight::testing
