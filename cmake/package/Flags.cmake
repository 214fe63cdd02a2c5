# The flags that make a plug-in. The CMake functions use them, and so does the program's compiler.

# -Bsymbolic keeps a plug-in's calls within its own code, even where another library has a twin of an
# inline function. An uninstrumented twin would make hooks vanish silently.
set(hindsight_link_flags "-Wl,-Bsymbolic,-z,now")
# The hooks stay undefined until the worker loads the plug-in, even if the user's flags have -z defs.
set(hindsight_hooked_link_flags "-Wl,--unresolved-symbols=ignore-all")

string(JOIN " " hindsight_hooked_flags
  -fno-sanitize=all -fsanitize=thread
  # Libraries that notice the sanitizer would run other code than the plain build does.
  -U__SANITIZE_THREAD__ -include hindsight/detail/unsanitized.h
  -include hindsight/detail/visible_copies.h -include hindsight/detail/sync_builtins.h
  # The plain build has given the warnings.
  -w
  -fno-lto
  # Traces need lines and types in the plug-in itself, in a version that every libdw reads.
  -gdwarf-4 -gno-split-dwarf
  # A tail call would put a step on another line than its own.
  -fno-optimize-sibling-calls)

# An unset variable would hold what the worker left on the stack, which differs in a replay. GCC
# has this flag from version 12.
set(hindsight_hooked_flags_from_12 -ftrivial-auto-var-init=pattern)

# The worker unwinds real stacks, so it needs no function hooks.
string(JOIN " " hindsight_hooked_gcc_flags
  --param=tsan-distinguish-volatile=1 --param=tsan-instrument-func-entry-exit=0 -fno-plt
  # Under --coverage, the counters would be shared memory.
  -fprofile-exclude-files=.
  # Merged code would put a step on another line than its own.
  -fno-ipa-icf -fno-crossjumping -fno-tree-tail-merge
  # These would become plain instructions after the hooks were put in, and so go unseen.
  -fno-optimize-strlen --param=builtin-string-cmp-inline-length=0
  -fno-builtin-memcpy -fno-builtin-memmove -fno-builtin-memset
  -fno-builtin-strcpy -fno-builtin-strncpy -fno-builtin-strcat -fno-builtin-strncat
  -fno-builtin-stpcpy -fno-builtin-stpncpy -fno-builtin-mempcpy -fno-builtin-bcopy -fno-builtin-bzero
  # A read that is hoisted out of its condition would look like a race.
  -fno-tree-loop-im -fno-hoist-adjacent-loads)
string(JOIN " " hindsight_hooked_clang_flags
  -mllvm -tsan-distinguish-volatile -mllvm -tsan-instrument-func-entry-exit=0
  -Xclang -fprofile-exclude-files=. -fno-profile-instr-generate -fno-coverage-mapping
  # Otherwise a read that a write follows has no hook, and neither has a vector of over 16 bytes.
  -mllvm -tsan-instrument-read-before-write -fno-vectorize -fno-slp-vectorize)

# On x86-64 the compiler is also given Hindsight's assembler, with -B. That hooks inline assembly and
# whatever else the compiler leaves out, and must see which function each call is to.
set(hindsight_has_assembler OFF)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(hindsight_has_assembler ON)
  string(APPEND hindsight_hooked_clang_flags " -fno-integrated-as -fverbose-asm -fplt")
endif()
