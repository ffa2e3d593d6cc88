package dissect_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect"
	"starhash/internal/testenv"
)

// filterCases gives how many of the transactions of ussd-menus.pcapng pass.
var filterCases = map[string]int{
	`tx.outcome == "error"`: 4, `tx.outcome eq error and not tx.interface == map`: 2, `tx.error in {"systemFailure", unexpectedDataValue}`: 4,
	`tx.id in {4..14}`: 3, `tx.flow == 13`: 2, `tx.duration > 5`: 6, `tx.answer_time >= 500ms`: 4, `5 < tx.duration`: 6,
	`tx.text matches "WELCOME"`: 2, `tx.mmi ~ r"^\*1[23]0"`: 6, `tx.op != "unstructuredSS-Request"`: 10, `any tx.op != "unstructuredSS-Request"`: 14,
	`tx.op not in {"unstructuredSS-Request"}`: 10, `count(tx.op) > 2`: 2, `len(tx.mmi) > 5`: 2, `tx.mmi[1:3] == "150"`: 2, `tcap ^^ tx.flow == 3`: 7,
	`gsm_old.localValue == "systemFailure"`: 2, `gsm_old.localValue == 59 && gsm_old.localValue == 60`: 4, `tcap.otid == 00:00:00:02`: 1,
	`ip.addr == 192.0.2.4/31`: 7, `udp.srcport == udp.dstport`: 0, `sctp.srcport == sctp.dstport`: 14, `sccp.called.ssn & 1`: 7, `frame contains 0b:3b`: 7, `tcap.begin_element`: 7,
	`tx.mmi == “*100#”`: 2, "tx.mmi\u00a0== \u200b„*100#“": 2,
	`001010007310001`: 4, `*150#`: 2, `+49 1555 0100-777`: 0, `(01555) 0100-777`: 2, `example bank`: 2, `“Enter your PIN”`: 2, `192.0.2.2`: 7,
}

func TestFiltersOnTransactions(t *testing.T) {
	t.Parallel()
	capture := index(t, sample(t, "ussd-menus.pcapng"))
	for text, want := range filterCases {
		found, err := capture.MatchTransactions(t.Context(), mustParse(t, text), 0, math.MaxInt)
		if err != nil || len(found) != want {
			t.Errorf("%s: %d transactions (%v), want %d", text, len(found), err, want)
		}
	}
}

func TestTransactionFieldFindsTheAnswersThatNameNobody(t *testing.T) {
	t.Parallel()
	capture := index(t, sample(t, "ussd-menus.pcapng"))
	if got := matchingFrames(t, capture, `tx.imsi == 001010007310003 && !e212.imsi`); !cmp.Equal(got, []int{53, 55, 56}) {
		t.Errorf("frames %v", got)
	}
}

func TestFilterErrorsSayWhere(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]dissect.FilterError{
		`tcap && gsm_old.localvalue == 1`:      {Position: 8, Length: 18, Suggestion: "gsm_old.localValue"},
		`imsi == 1`:                            {Length: 4, Suggestion: "tx.imsi"},
		`gsm_old.localValue == "interogateSS"`: {Position: 22, Length: 14, Suggestion: `"interrogateSS"`},
		`tx.mmi = "é"`:                         {Position: 7, Length: 1},
		`tx.mmi == "é" &&`:                     {Position: 16},
		`tx.text matches "("`:                  {Position: 16, Length: 3},
		`ip.addr == 1.2.3`:                     {Position: 11, Length: 5},
		strings.Repeat("V", 4000):              {Length: 4000},
		`(tcap`:                                {Position: 5},
		strings.Repeat("(", 99) + "tcap":       {Position: 64, Length: 1},
		strings.Repeat("tcap or ", 2000):       {Position: 8192},
	} {
		var got *dissect.FilterError
		if _, err := dissect.ParseFilter(text); !errors.As(err, &got) {
			t.Errorf("%.40s: no fault", text)
		} else if want.Message = got.Message; *got != want {
			t.Errorf("%.40s: %+v, want %+v", text, *got, want)
		}
	}
}

func TestEveryNodeOffersAFilterThatFindsItsFrame(t *testing.T) {
	t.Parallel()
	eachSample(t, func(t *testing.T, file []byte) {
		capture, tried := index(t, file), map[string]bool{}
		var walk func(number int, nodes []*dissect.Node)
		walk = func(number int, nodes []*dissect.Node) {
			for _, n := range nodes {
				if walk(number, n.Children); !tried[n.Field+n.Name] {
					tried[n.Field+n.Name] = true
					if found, _ := capture.MatchFrames(t.Context(), mustParse(t, n.Filter), number, number+1); len(found) != 1 {
						t.Errorf("frame %d does not pass its own %s", number, n.Filter)
					}
				}
			}
		}
		for number := 1; number <= capture.Summary().Frames; number++ {
			frame, err := capture.Frame(number, true)
			if err != nil {
				t.Fatal(err)
			}
			walk(number, frame.Tree)
		}
	})
}

func tshark(t *testing.T, file []byte, args ...string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "capture")
	if err := os.WriteFile(path, file, 0o600); err != nil {
		t.Error(err)
	}
	command := exec.CommandContext(t.Context(), "tshark", append([]string{"-n", "-r", path, "-d", "tcp.port==3003,gsm_ipa"}, args...)...)
	command.Env = append(os.Environ(), "TZ=UTC")
	out, err := command.Output()
	if err != nil {
		t.Errorf("tshark %q: %v", args, err)
	}
	return string(out)
}

// sharedFields lists fields that tshark reads as the specifications do; true marks text.
var sharedFields = map[string]bool{
	"frame.len": false, "ip.addr": false, "ip.src": false, "sctp.port": false, "m3ua.protocol_data_opc": false, "sccp.message_type": false,
	"sccp.called.ssn": false, "sccp.called.digits": true, "sccp.calling.digits": true, "tcap.tid": false, "tcap.otid": false, "e212.imsi": true,
	"e164.msisdn": true, "gsm_old.localValue": false, "gsm_old.invokeID": false, "gsm_map.ss.ss_Code": false, "gsm_a.dtap.msg_ss_type": false,
	"gsm_a.dtap.msg_cc_type": false, "gsm_a.dtap.cause": false, "gsmtap.arfcn": false, "gsmtap.uplink": false, "gsmtap.ts": false, "lapdm.sapi": false,
	"e212.mcc": false, "e212.mnc": false, "gsm_old.errorCode": false, "gsm_map.old.Component": false, "tcap.components": false, "lapdm.control.ftype": false,
}

// mixedSamples has Um, A and MAP in one file, as sections.
func mixedSamples(t *testing.T) []byte {
	return bytes.Join([][]byte{sample(t, "passwords.pcapng"), sample(t, "interworking.pcapng"), sample(t, "map.pcapng")}, nil)
}

func TestGeneratedFiltersPickTheFramesThatTsharkDoes(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "tshark")
	file := mixedSamples(t)
	capture, random := index(t, file), rand.New(rand.NewPCG(4, 80))
	var samples [][2]string
	for _, field := range dissect.Fields() {
		if _, ok := sharedFields[field.Name]; !ok {
			continue
		}
		if _, err := dissect.ScanFrames(t.Context(), bytes.NewReader(file), dissect.Query{Fields: []string{field.Name}}, func(f *dissect.Frame) error {
			for _, value := range f.Values[0] {
				if field.Type == "bytes" {
					value = regexp.MustCompile(`..`).ReplaceAllString(value, ":$0")[1:]
				}
				if pair := [2]string{field.Name, value}; !slices.Contains(samples, pair) && (field.Name != "frame.len" || f.Number%20 == 0) {
					samples = append(samples, pair)
				}
			}
			return nil
		}); err != nil {
			t.Fatal(err)
		}
	}
	relation := func() string {
		name := samples[random.IntN(len(samples))][0]
		value := func() string {
			for {
				if s := samples[random.IntN(len(samples))]; s[0] == name && sharedFields[name] {
					return strconv.Quote(s[1])
				} else if s[0] == name {
					return s[1]
				}
			}
		}
		operators := []string{"==", "!=", "<", ">=", "eq", "ne", "gt", "le", "===", "!=="}
		switch choice := random.IntN(len(operators) + 3); {
		case choice < len(operators):
			return name + " " + operators[choice] + " " + value()
		case choice == len(operators) && sharedFields[name]:
			return name + " contains " + value()[:6] + `"`
		case choice == len(operators)+1:
			return name + " in {" + value() + ", " + value() + "}"
		}
		return name
	}
	var expression func(depth int) string
	expression = func(depth int) string {
		if depth == 0 {
			return relation()
		}
		left, right := expression(depth-1), expression(random.IntN(depth))
		return fmt.Sprintf([]string{"%s && %s", "%s or %s", "(%s || %s)", "not (%s) and %s", "!(%s) || %s"}[random.IntN(5)], left, right)
	}
	var group sync.WaitGroup
	slots := make(chan bool, 2)
	for i := range 40 {
		filter := expression(i % 3)
		ours := strings.Trim(fmt.Sprint(matchingFrames(t, capture, filter)), "[]")
		group.Go(func() {
			slots <- true
			defer func() { <-slots }()
			if theirs := strings.Join(strings.Fields(tshark(t, file, "-Y", filter, "-T", "fields", "-e", "frame.number")), " "); ours != theirs {
				t.Errorf("%s:\n%s", filter, cmp.Diff(strings.Fields(theirs), strings.Fields(ours)))
			}
		})
	}
	group.Wait()
}
