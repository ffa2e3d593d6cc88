package history

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"starhash/captures"
	"starhash/dissect"
	"starhash/internal/report/nodes"
	"starhash/internal/report/stats"
	"starhash/internal/synth"
)

// storeSamples stores each sample as a site's recording, so that none is taken for a copy of another.
func storeSamples(t *testing.T, db *DB) map[string]*dissect.Capture {
	phone := synth.Subscriber(1)
	loaded := map[string]*dissect.Capture{"reject": load(t, record(func(n *synth.Network) {
		n.Exchange([]synth.Link{n.A(phone)}, nil, time.Millisecond, synth.Invoke(1, 59, synth.USSD("*100#")), synth.Reject(1, 1))
	}))}
	for _, s := range captures.Samples() {
		loaded[s.File] = load(t, sample(s.File))
	}
	for id, c := range loaded {
		must(db.Store(t.Context(), Capture{ID: id, Live: true, Site: id, Complete: true}, flowsOf(t, c)))
	}
	return loaded
}

func inCaptures(t *testing.T, loaded map[string]*dissect.Capture, filter string) (found []string) {
	for id, c := range loaded {
		for _, position := range must(c.MatchTransactions(t.Context(), must(dissect.ParseFilter(filter)), 0, math.MaxInt)) {
			found = append(found, "/c/"+id+"/t/"+c.TransactionAt(position).Flow)
		}
	}
	slices.Sort(found)
	return slices.Compact(found)
}

// expectToFind also asks for the count alone, which the database may work out without the records.
func expectToFind(t *testing.T, db *DB, filter string, want []string) {
	t.Helper()
	if diff := cmp.Diff(want, urls(search(t, db, Query{Filter: filter}))); diff != "" {
		t.Errorf("%s: %s", filter, diff)
	}
	if _, total, err := must(db.NewSearch(t.Context(), Query{Filter: filter}, nil)).Page(t.Context(), "", 0, 1); total != len(want) {
		t.Errorf("%s counts %d, want %d: %v", filter, total, len(want), err)
	}
}

// The database decides the tests of inSQL alone.
var (
	inSQL = []string{
		`tx.imsi == "001010000000101"`, `tx.imsi != 001010000000101`, `tx.outcome != "ok"`, `tx.kind == "call"`, `tx.imsi contains "7310"`,
		fmt.Sprintf("tx.msisdn == %q", synth.Subscriber(1).MSISDN), `tx.service == "*#21#"`, `tx.ussd_code in {"*100#", "*150#"}`,
		`tx.mmi contains "*21*"`, `tx.op == "interrogateSS"`, `tx.op != "getPassword"`, `tx.op matches "^REGISTER"`, `tx.op matches "ss$"`,
		`tx.flow_outcome == "error"`, `tx.verdict in {error, refused}`, `tx.interface == "gsup"`, `tx.node contains "HLR"`,
		`tx.flow_node contains "HLR"`, `tx.failed_at matches "hlr"`, `tx.duration > 1`, `0.1 > tx.answer_time`, `tx.fallback >= 2.5`,
		`tx.start < "2026-03-02 09:00:05"`, `flow.start >= "2026-03-02 09:00:05"`, `flow.answer_time != 0.1`, `tx.initiator == "network"`,
		`tx.topic == "forwarding"`, `tx.request contains "forwarding"`, `tx.answer contains "Active"`, `flow.interface == "map"`,
		`flow.error`, "tx.tmsi", "tx.party", "tx.phrase", "tx.cause", "tx.error", "tx.problem", "tx.finding", `tx.number matches "^4915"`,
	}
	onRecords = []string{
		`tx.latency > 0.5`, `tx.id == 9`, `tx.flow > 100`, `count(tx.op) > 2`, `tx.op matches "r.*ss$"`, `tx.op matches "(?-i)SS"`,
		`tx.op not in {hold, retrieve}`, `all tx.op == "interrogateSS"`, `tx.imsi > "001010000000200"`, `len(tx.imsi) == 15`,
		`flow.interface != "map"`, `tx.imsi[0:3] == "001"`, `tx.kind == "call" ^^ tx.error`, `tx.interface in {"a".."j"}`,
	}
)

func TestAFilterOnRowsFindsWhatItFindsInTheCapture(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		loaded, tests := storeSamples(t, db), slices.Concat(inSQL, onRecords)
		for _, c := range dissect.FlowColumns().Where(func(c *flowColumn) bool { return c.Kept }) {
			if !slices.ContainsFunc(tests, func(f string) bool { return slices.Contains(must(dissect.ParseFilter(f)).Fields(), c.Field()) }) {
				t.Error("no filter tries", c.Field())
			}
		}
		for i, filter := range tests {
			want := inCaptures(t, loaded, filter)
			if exact := must(db.NewSearch(t.Context(), Query{Filter: filter}, nil)).where.exact; want == nil || exact != (i < len(inSQL)) {
				t.Errorf("%s has %d flows in the captures, and is exact in SQL: %t", filter, len(want), exact)
			}
			expectToFind(t, db, filter, want)
		}
		random := rand.New(rand.NewPCG(5, 6))
		var generate func(depth int) string
		generate = func(depth int) string {
			if depth == 0 {
				return []string{"(", "!("}[random.IntN(2)] + tests[random.IntN(len(tests))] + ")"
			}
			return []string{"(", "(", "!("}[random.IntN(3)] + generate(depth-1) + []string{" && ", " || "}[random.IntN(2)] + generate(depth-1) + ")"
		}
		for i := range 60 {
			filter := generate(1 + i%2)
			expectToFind(t, db, filter, inCaptures(t, loaded, filter))
		}
	})
}

func TestTextInAFilterStaysText(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		upload(t, db, "a", sample("map.pcapng"))
		for _, filter := range []string{
			`tx.imsi == "1' OR '1'='1"`, `tx.op matches "%"`, `tx.op matches "_"`, `tx.op contains "\x1f"`, `tx.op contains "\x00"`,
			`tx.op contains "\xff"`, `tx.node matches "\\\\"`, `tx.request == "?"`, "tx.cause" + strings.Repeat("&&!tx.op", 1000),
		} {
			expectToFind(t, db, filter, nil)
		}
	})
}

func TestAFilterKnowsTheNamesOfNodes(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		upload(t, db, "a", sample("map.pcapng"))
		byAddress := urls(search(t, db, Query{Filter: `tx.node == "HLR ` + synth.HLRTitle + `"`}))
		names := must(new(nodes.Names).With(nodes.Entry{Address: synth.HLRTitle, Name: "Berlin"}))
		db.NodeNames = func() *nodes.Names { return names }
		for _, filter := range []string{`tx.node == "Berlin"`, `flow.node matches "berl"`, `!(tx.node != "Berlin")`} {
			expectToFind(t, db, filter, byAddress)
		}
		if len(byAddress) == 0 {
			t.Error("the sample lacks the node")
		}
	})
}

func TestANodeGoesByItsNameWhateverItsRole(t *testing.T) {
	for _, file := range []string{"ut.pcapng", "map.pcapng", "3g.pcapng"} {
		db, data := embedded(t), sample(file)
		node := upload(t, db, "a", data).TransactionAt(0).FlowNode
		want := urls(search(t, db, Query{Filter: fmt.Sprintf("tx.flow_node == %q", node)}))
		names := must(new(nodes.Names).With(nodes.Entry{Address: node.Address, Name: "Berlin"}))
		db.NodeNames = func() *nodes.Names { return names }
		named := dissect.NewCapture(bytes.NewReader(data), dissect.Options{NodeName: names.Name})
		must(0, named.Index(t.Context(), bytes.NewReader(data), nil))
		const filter = `tx.flow_node == "Berlin"`
		expectToFind(t, db, filter, want)
		if got := inCaptures(t, map[string]*dissect.Capture{"a": named}, filter); len(got) != len(want) || len(want) == 0 {
			t.Errorf("the name of %s finds %d flows in the capture, want %d", node, len(got), len(want))
		}
		isNamed := func(table stats.Table) bool {
			return slices.ContainsFunc(table.Rows, func(row *stats.Row) bool { return row.Filter == filter && row.Flows == len(want) })
		}
		if !slices.ContainsFunc(statistics(t, db, Query{}).Tables, isNamed) {
			t.Errorf("the statistics do not count %s by its name", node)
		}
	}
}

func TestASearchFindsWhatItFindsInTheCapture(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		const target = "4930123456789"
		one, other := synth.Subscriber(1), synth.Subscriber(2)
		loaded := map[string]*dissect.Capture{"a": upload(t, db, "a", record(func(n *synth.Network) {
			both := func(who synth.Phone, components ...[]byte) {
				n.Exchange([]synth.Link{n.A(who)}, n.MAP(who, 19), time.Millisecond, components...)
			}
			synth.Loads["map"](n, 0)
			both(one, synth.Menu("*150*1#", "Done")...)
			both(one, synth.Invoke(1, 59, synth.USSD("*1500#")), synth.Error(1, 34))
			forwarding := synth.Sequence(synth.Octet(4, 0x21), synth.TLV(0x84, []byte{0x91, 0x94, 0x03, 0x21, 0x43, 0x65, 0x87, 0xf9}))
			both(other, synth.Invoke(1, 10, forwarding), synth.Error(1, 17))
			both(other, synth.Menu("*150#", "Done")...)
		}))}
		for text, count := range map[string]int{
			"*150#": 3, "*150": 4, "#21#": 0, "**21#": 1, "+" + target: 1, "030 123456789": 1, "123456": 1, synth.HLRTitle: 5,
			one.IMSI: 2, one.IMSI + " failed": 1, "not " + one.IMSI: 3, one.IMSI + " or " + other.IMSI: 4,
			"failed " + one.IMSI + " or " + target: 2, "failed ussd": 1, "HLR": 5, "+49 1555 0199999": 0,
		} {
			want := inCaptures(t, loaded, text)
			if len(want) != count {
				t.Errorf("%s finds %v in the capture, want %d", text, want, count)
			}
			expectToFind(t, db, text, want)
			expectToFind(t, db, must(db.NewSearch(t.Context(), Query{Filter: text}, nil)).Expression(), want)
		}
		for _, text := range []string{target, one.IMSI + " or " + other.IMSI, "failed " + one.IMSI} {
			if must(db.NewSearch(t.Context(), Query{Filter: text}, nil)).lookup == nil {
				t.Errorf("%s uses no index", text)
			}
		}
	})
}

func TestANumberFindsItsHolderWhereOnlyTheIMSIShows(t *testing.T) {
	onBoth(t, func(t *testing.T, db *DB) {
		const number = "4915550100007"
		first, second := synth.Subscriber(7), synth.Subscriber(8)
		dial := func(id string, who synth.Phone, days int, shown string, last []byte) {
			flows := flowsOf(t, load(t, record(func(n *synth.Network) {
				n.Wait(time.Duration(days) * 24 * time.Hour)
				n.Exchange([]synth.Link{n.Um(who)}, nil, time.Millisecond, synth.Invoke(1, 59, synth.USSD("*101#")), last)
			})))
			flows[0].Head().MSISDN = shown
			must(db.Store(t.Context(), Capture{ID: id, Complete: true}, flows))
		}
		done, failed := synth.Result(1, 59, synth.USSD("Done")), synth.Error(1, 34)
		dial("before", first, 0, "", failed)
		dial("tie", first, 1, number, done)
		dial("after", first, 2, "", done)
		dial("not yet", second, 3, "", failed)
		dial("passed on", second, 60, number, done)
		dial("no more", first, 61, "", failed)
		dial("now", second, 62, "", failed)
		captures := func(text string) (ids []string) {
			for _, f := range search(t, db, Query{Filter: text}) {
				ids = append(ids, f.Capture.ID)
			}
			return ids
		}
		for _, text := range []string{number, "+49 1555 0100007", "0049-1555-0100007", "01555 0100007", "\u202a+49 (0) 1555 0100007\u202c"} {
			if got := captures(text); !slices.Equal(got, []string{"now", "passed on", "after", "tie", "before"}) {
				t.Errorf("%s finds %q", text, got)
			}
		}
		if got := captures(number + " failed"); !slices.Equal(got, []string{"now", "before"}) {
			t.Errorf("with another word it finds %q", got)
		}
	})
}

func TestEachFigureListsExactlyItsFlows(t *testing.T) {
	t.Parallel()
	db := embedded(t)
	loaded := storeSamples(t, db)
	for _, filter := range []string{"tx.id", `tx.interface == "a"`, `tx.interface == "map"`, `tx.error`} {
		report := statistics(t, db, Query{Filter: filter})
		rows := []*stats.Row{&report.Outliers}
		for _, table := range report.Tables {
			rows = append(rows, table.Rows...)
		}
		for i := range report.Timeline {
			if report.Timeline[i].Flows > 0 {
				rows = append(rows, &report.Timeline[i])
			}
		}
		for _, row := range rows {
			narrowed := filter + " && (" + row.Filter + ")"
			if listed, inFiles := search(t, db, Query{Filter: narrowed}), inCaptures(t, loaded, narrowed); len(listed) != row.Flows || len(inFiles) != row.Flows {
				t.Errorf("%s: the figure is %d, the history lists %d and the captures %d", narrowed, row.Flows, len(listed), len(inFiles))
			}
		}
		if len(rows) < 5 {
			t.Errorf("%s has only %d figures", filter, len(rows))
		}
	}
}
