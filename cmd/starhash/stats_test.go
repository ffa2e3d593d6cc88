package main

import (
	"encoding/json"
	"regexp"
	"strings"
	"testing"

	"starhash/internal/synth"
)

func TestStatsAsATableAndAsJSON(t *testing.T) {
	t.Parallel()
	const menus = "../../captures/ussd-menus.pcapng"
	names := writeFile(t, "nodes.csv", []byte(synth.HLRTitle+";HLR Berlin\r\n"))
	code, table, says := execute(t, nil, "stats", menus, "--names", names)
	for _, want := range []string{`all flows +7 +5 +0 +0 +0 +2 `, `\*130# +2 +1 +0 +0 +0 +1 `, `HLR Berlin +7 `, `systemFailure +1 `} {
		if code != 0 || !regexp.MustCompile(want).MatchString(table) {
			t.Errorf("exit %d, no %s in:\n%s%s", code, want, table, says)
		}
	}
	var report struct {
		All struct {
			Flows      int
			Outcomes   map[string]int
			AnswerTime struct{ Median float64 }
		}
	}
	_, text, _ := execute(t, nil, "stats", menus, "--format", "json", "-Y", `tx.interface == "map" && tx.mmi == "*130#"`)
	if err := json.Unmarshal([]byte(text), &report); err != nil || report.All.Flows != 2 || report.All.Outcomes["error"] != 1 || int(report.All.AnswerTime.Median) != 5 {
		t.Errorf("%v: %s", err, text)
	}
}

func TestStatsCountARefusedCallAsRefused(t *testing.T) {
	t.Parallel()
	const calls = "../../captures/multiparty.pcapng"
	var report struct {
		All struct{ Outcomes map[string]int }
	}
	_, text, _ := execute(t, nil, "stats", calls, "--format", "json")
	if err := json.Unmarshal([]byte(text), &report); err != nil || report.All.Outcomes["refused"] != 2 {
		t.Fatalf("%v: %s", err, text)
	}
	// Each figure's filter lists as many flows as the figure counts.
	for verdict, count := range report.All.Outcomes {
		_, rows, _ := execute(t, nil, "transactions", calls, "--format", "json", "-Y", `tx.verdict == "`+verdict+`"`)
		if listed := strings.Count(rows, `"verdict":"`+verdict+`"`); listed != count {
			t.Errorf("%d flows are counted as %s, and %d listed", count, verdict, listed)
		}
	}
}
