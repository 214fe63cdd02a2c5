# shellcheck shell=bash
# The lowest bound at which an exhaustive search catches each mutant. See results/mutants.md.

fewest_preemptions() {
  local bound status options=()
  [[ $1 != mutant/full-size-* ]] || options=(--set tiny=1)
  [[ $1 != mutant/weak-* ]] || options=(--weak-memory)
  for bound in 0 1 2 3; do
    status=0
    "${build:?}/hindsight" run "$1" --scheduler exhaustive --preemptions "$bound" --threads 2 --ops 3 \
      --keys 6 --rounds 200000 --seed 1 --jobs 1 --shrink-time 0 --out "${scratch:?}/out" \
      "${options[@]}" >/dev/null || status=$?
    if ((status == 1)); then
      echo "$bound"
      return
    fi
  done
  echo 'Not caught'
}

heading Preemptions Mutants
for mutant in $("$build/hindsight" list 'mutant/*' --json | jq -r .structure); do
  printf '%s\t%s\n' "$(fewest_preemptions "$mutant")" "${mutant#mutant/}"
done | jq -Rrs 'split("\n")[:-1] | map(split("\t")) | group_by(.[0])[]
                | "| \(.[0][0]) | \(map("`\(.[1])`") | join(", ")) |"'
