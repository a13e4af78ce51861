package bench_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/bdinode/bdinode/bdi"
	"github.com/bdinode/bdinode/internal/cycle"
	"github.com/bdinode/bdinode/internal/plan"
	"github.com/bdinode/bdinode/term"
)

const (
	ruleCount = 10
	looks     = 4 // at the alarms, during the updates
)

// draws gives the same numbers as those of testdata/clips.c.
type draws uint64

func (d *draws) below(n int) int {
	*d = *d*6364136223846793005 + 1442695040888963407
	return int(uint64(*d) >> 33 % uint64(n))
}

// alarmRules has each rule read one kind of sensor. With one kind, every sensor has all the rules on it.
func alarmRules(kinds int) string {
	var agent strings.Builder
	agent.WriteString("percepts:\n  sensor: {key: [id], fields: [kind, value]}\n  limit: {key: [id], fields: [value]}\nrules:\n")
	for k := range ruleCount {
		fmt.Fprintf(&agent, "  - {believe: 'alarm%d(S)', when: 'limit(S, L), sensor(S, %d, V), V > L + %d'}\n", k, k%kinds, k)
	}
	return agent.String()
}

// playRules takes the numbers of facts, kinds and updates. It prints a checksum
// of the alarms and the nanoseconds for an update, and stays until its input ends.
func playRules(args []string) {
	sensors, kinds, updates := must(strconv.Atoi(args[0]))/2, must(strconv.Atoi(args[1])), must(strconv.Atoi(args[2]))
	agent := loadAgent(alarmRules(kinds))
	core, random := bdi.New(agent, bdi.Options{}), draws(1)
	for id := range sensors {
		tell(core, fact("limit", id, 40+random.below(20)), fact("sensor", id, id%kinds, random.below(100)))
	}
	in := &cycle.Input{Add: make([]term.Fact, 1)}
	var answers uint64
	var nanos float64
	for range looks {
		nanos += nanosEach(updates, func() {
			for range updates / looks {
				id := random.below(sensors)
				in.Add[0] = fact("sensor", id, id%kinds, random.below(100))
				step(core, in)
			}
		})
		answers = answers*31 + alarmChecksum(agent, core)
	}
	fmt.Println(answers, nanos)
	_, _ = os.Stdin.Read(make([]byte, 1))
}

func alarmChecksum(agent *plan.Agent, core *bdi.Core) (sum uint64) {
	for _, relation := range agent.Relations {
		if digit, isAlarm := strings.CutPrefix(relation.Name, "alarm"); isAlarm {
			for _, alarm := range core.Facts(relation) {
				id, _ := alarm.Args[0].Uint()
				n := id*ruleCount + uint64(digit[0]-'0') + 1
				sum += n * n
			}
		}
	}
	return sum
}

func buildCLIPS(t testing.TB) string {
	binary := filepath.Join(t.TempDir(), "clips")
	if output, err := exec.Command("cc", "-O2", "-o", binary, "testdata/clips.c", "-lclips", "-lm").CombinedOutput(); err != nil {
		t.Fatalf("cannot build against CLIPS, which `make peers` installs: %v\n%s", err, output)
	}
	return binary
}

type rulesResult struct {
	answers          uint64
	nanos, megabytes float64
}

func runRules(t testing.TB, program string, facts, kinds, updates int) (result rulesResult) {
	command := exec.Command(program, strconv.Itoa(facts), strconv.Itoa(kinds), strconv.Itoa(updates))
	command.Env, command.Stderr = append(os.Environ(), roleVariable+"=rules"), os.Stderr
	input, output := must(command.StdinPipe()), must(command.StdoutPipe())
	must(0, command.Start())
	defer func() { _, _ = input.Close(), command.Wait() }()
	if _, err := fmt.Fscan(output, &result.answers, &result.nanos); err != nil {
		t.Fatalf("%s: %v", command, err)
	}
	result.megabytes = processMegabytes(command.Process.Pid, "VmHWM")
	return result
}

func compareRules(t testing.TB, clips string, facts, kinds, updates int) (ours, theirs rulesResult) {
	ours, theirs = runRules(t, os.Args[0], facts, kinds, updates), runRules(t, clips, facts, kinds, updates)
	if ours.answers != theirs.answers || ours.answers == 0 {
		t.Fatalf("our alarms have the checksum %d, and those of CLIPS %d", ours.answers, theirs.answers)
	}
	return ours, theirs
}

func TestRulesAgreeWithCLIPS(t *testing.T) {
	clips := buildCLIPS(t)
	for _, kinds := range []int{ruleCount, 1} {
		compareRules(t, clips, 200, kinds, 2000)
	}
}

func BenchmarkRulesAgainstCLIPS(b *testing.B) {
	clips := buildCLIPS(b)
	for _, kinds := range []int{ruleCount, 1} {
		for _, n := range []int{1000, 100_000} {
			b.Run(fmt.Sprintf("rules=%d/facts=%d", ruleCount/kinds, n), func(b *testing.B) {
				var nanos, megabytes contest
				rounds(b, 3, func() {
					ours, theirs := compareRules(b, clips, n, kinds, 200_000)
					nanos.add(ours.nanos, theirs.nanos)
					megabytes.add(ours.megabytes, theirs.megabytes)
				})
				nanos.report(b, "ns", "clips")
				megabytes.report(b, "MB", "clips")
			})
		}
	}
}
