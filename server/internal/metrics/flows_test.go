package metrics

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"starhash/dissect"
	"starhash/internal/testenv"
	"starhash/server/internal/history"
)

func ussd(code, node, outcome string, answerTime time.Duration) *history.Flow {
	hlr := dissect.Endpoint{Role: "HLR", Address: node}
	return &history.Flow{Legs: []*dissect.Transaction{{
		Interface: "map", MMI: code, To: hlr, FlowNode: hlr, Outcome: outcome, FlowOutcome: outcome, Verdict: outcome, AnswerTime: answerTime,
		Operations: []dissect.Operation{{Name: "processUnstructuredSS-Request", InvokeFrame: 1}},
	}}}
}

// gather returns each counter's sum and number of series.
func gather(t *testing.T, m *Flows) (sums map[string]float64, series map[string]int) {
	registry := prometheus.NewRegistry()
	registry.MustRegister(m.collectors()...)
	families, err := registry.Gather()
	if err != nil {
		t.Fatal(err)
	}
	sums, series = map[string]float64{}, map[string]int{}
	for _, family := range families {
		name := strings.TrimPrefix(family.GetName(), "starhash_")
		for _, metric := range family.GetMetric() {
			sums[name] += metric.GetCounter().GetValue() + float64(metric.GetHistogram().GetSampleCount())
			series[name]++
		}
	}
	return sums, series
}

func TestAFlowCountsOnceHoweverOftenItIsStored(t *testing.T) {
	t.Parallel()
	m := NewFlows()
	var before []*history.Flow
	for _, f := range []*history.Flow{ussd("*100#", "1", "open", 0), ussd("*100#", "1", "open", time.Second), ussd("*100#", "1", "ok", time.Second), ussd("*100#", "1", "ok", time.Second)} {
		m.Count([]history.Change{{Flow: f, Before: before}})
		before = []*history.Flow{f}
	}
	m.Count([]history.Change{{Flow: ussd("*100#", "2", "open", 0)}})
	sums, _ := gather(t, m)
	if got := fmt.Sprint(sums); got != "map[flow_answer_seconds:1 flows_total:1 node_answers_total:1 node_requests_total:2]" {
		t.Error(got)
	}
}

func TestLabelsAreBoundedAndNoFlowIsLost(t *testing.T) {
	t.Parallel()
	const flows = 5000
	m := NewFlows()
	for i := range flows {
		m.Count([]history.Change{{Flow: ussd(fmt.Sprintf("*%d#", i%997), fmt.Sprint(i%313), "ok", time.Second)}})
	}
	sums, series := gather(t, m)
	if sums["flows_total"] != flows || series["flow_answer_seconds"] > mostCombinations+1 || series["node_requests_total"] > mostNodes+1 {
		t.Error(sums, series)
	}
}

const rulesDir = "../../../docs/prometheus/"

func TestAlertRules(t *testing.T) {
	t.Parallel()
	command := exec.CommandContext(t.Context(), testenv.Program(t, "promtool"), "test", "rules", rulesDir+"alerts_test.yml")
	if output, err := command.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, output)
	}
}

func TestAlertRulesNameOnlyMetricsThatExist(t *testing.T) {
	t.Parallel()
	rules, err := os.ReadFile(rulesDir + "alerts.yml")
	if err != nil {
		t.Fatal(err)
	}
	m := NewFlows()
	m.Count([]history.Change{{Flow: ussd("*100#", "1", "ok", time.Second)}})
	_, series := gather(t, m)
	for _, name := range regexp.MustCompile(`starhash_(\w+)`).FindAllStringSubmatch(string(rules), -1) {
		if series[name[1]] == 0 && !strings.Contains(fmt.Sprint(liveLastPacket, probeSpool, probeSpoolBudget, engineUp, siteHeld), `"`+name[0]+`"`) {
			t.Error("there is no", name[0])
		}
	}
}
