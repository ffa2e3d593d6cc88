package dissect_test

import (
	"bytes"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"starhash/dissect"
	. "starhash/internal/synth"
	"starhash/internal/testenv"
)

// printed gives each frame's values as tshark -T fields prints them.
func printed(t *testing.T, file []byte, filter string, fields ...string) (rows [][]string) {
	t.Helper()
	summary, err := dissect.ScanFrames(t.Context(), bytes.NewReader(file), dissect.Query{Filter: mustParse(t, filter), Fields: fields}, func(f *dissect.Frame) error {
		var row []string
		for _, values := range f.Values {
			row = append(row, strings.Join(values, ","))
		}
		rows = append(rows, row)
		return nil
	})
	if err != nil || summary.DecoderFaults > 0 {
		t.Fatal(err, summary.DecoderFaults)
	}
	return rows
}

func TestFieldsHaveTheValuesThatTsharkPrints(t *testing.T) {
	t.Parallel()
	testenv.Program(t, "tshark")
	t.Run("transports", func(t *testing.T) {
		compareValues(t, sample(t, "network.pcap"), "!icmp && (tcp || sctp || gsmtap)", `frame.time frame.time_delta frame.time_delta_displayed frame.encap_type _ws.col.No. _ws.col.Time
			_ws.col.Length tcp.stream tcp.seq tcp.ack tcp.flags.ack tcp.flags.push tcp.window_size_value udp.stream sctp.data_tsn mtp3.ni m3ua.message_type`)
	})
	t.Run("signalling", func(t *testing.T) {
		rare := record(func(n *Network) {
			gsmtap(n, 4729, 2, 0x40, 0, Hex("03 05 04 01 a0 5e 03 81 21 43")) // SETUP
			gsmtap(n, 4729, 2, 0, 0, SS(false, ReleaseComplete, Facility(Reject(1, 2))))
		})
		compareValues(t, slices.Concat(mixedSamples(t), rare), "", `_ws.col.Source _ws.col.Destination gsm_old.opCode
			gsm_old.errorCode gsm_old.problem gsm_map.old.Component gsm_map.nature_of_number gsm_map.number_plan gsm_map.cbs.coding_grp e212.mcc e212.mnc
			e212.assoc.imsi e164.country_code tcap.components tcap.reason tcap.result_source_diagnostic sccp.handling gsm_a.bssmap.cell_ci
			gsm_a.bssmap.cell_lac gsm_a.dtap.type_of_number gsm_a.dtap.numbering_plan_id lapdm.control.ftype`)
	})
	t.Run("other links", func(t *testing.T) {
		compareValues(t, record(func(n *Network) {
			for _, name := range []string{"SCTP fragments, bundled", "IP fragments out of order", "XUDT segments out of order", "SUA", "Ethernet with two VLAN tags", "MTP2"} {
				transportCases[name].write(n)
			}
		}), "", "frame.interface_id frame.encap_type ip.fragment sccp.segmentation.slr sua.source.ssn sua.destination.ssn")
	})
	t.Run("dialogues", func(t *testing.T) {
		compareValues(t, record(func(n *Network) {
			n.MAP(bob, 19).Send(true, Begins, ask)
			n.Exchange(nil, n.MAP(alice, 19), 0, ask, tell)
		}), "", "tcap.srt.begin tcap.srt.end tcap.srt.sessiontime", "-2", "-o", "tcap.persistentsrt:TRUE")
	})
}

func compareValues(t *testing.T, file []byte, filter, names string, options ...string) {
	fields := strings.Fields(names)
	args := append(options, "-Y", filter, "-T", "fields")
	for _, name := range fields {
		args = append(args, "-e", name)
	}
	ours, theirs := printed(t, file, filter, fields...), strings.Split(strings.TrimSuffix(tshark(t, file, args...), "\n"), "\n")
	if len(ours) != len(theirs) {
		t.Fatalf("%d rows, but tshark has %d", len(ours), len(theirs))
	}
	for column, name := range fields {
		present := false
		for i, row := range ours {
			present = present || row[column] != ""
			if want := strings.Split(theirs[i], "\t")[column]; row[column] != want {
				t.Errorf("%s in row %d: %q, but tshark has %q", name, i+1, row[column], want)
				break
			}
		}
		if !present {
			t.Errorf("no frame has %s, so it is not compared", name)
		}
	}
}

func TestFramesAreFoundByTheirFindings(t *testing.T) {
	t.Parallel()
	file := record(func(n *Network) {
		n.Exchange(nil, n.MAP(alice, 19), 0, ask, Result(9, 59, USSD("Who asked?")))
		n.SCCP(3, 5, true, UDT(Party(HLRTitle, 6), Party(MSCTitle, 7), Hex("62 03 47 01 01")))
	})
	capture := index(t, file)
	for filter, want := range map[string][]int{
		`_ws.expert`: {2, 3}, `_ws.expert && !tx.id`: {3}, `_ws.malformed`: {3}, `_ws.expert.rule == "unknown-invoke-id"`: {2},
		`_ws.expert.severity == "Error"`: {2, 3}, `_ws.expert.severity < "Error"`: nil, `_ws.expert.message contains "transaction ID"`: {3},
		`frame.time > "Mar  2, 2026 09:00:00.004"`: {2, 3}, `_ws.col.Info contains "TC-END"`: {2},
	} {
		if got := matchingFrames(t, capture, filter); !slices.Equal(got, want) {
			t.Errorf("%s: %v, want %v", filter, got, want)
		}
	}
	want := [][]string{{"unknown-invoke-id", "raw:ip:sctp:m3ua:sccp:tcap:gsm_map"}, {"malformed", "raw:ip:sctp:m3ua:sccp:tcap"}}
	if diff := cmp.Diff(want, printed(t, file, "_ws.expert", "_ws.expert.rule", "frame.protocols")); diff != "" {
		t.Error(diff)
	}
}

func TestFragmentsAndRepeatsNameTheirFrames(t *testing.T) {
	t.Parallel()
	for _, c := range [][3]string{
		{"SCTP fragments, bundled", "sctp.fragment", "1,2,2"}, {"XUDT segments out of order", "sccp.msg.fragment", "2,1"},
		{"packets captured twice and quoted by ICMP", "sctp.retransmission", "1"}, {"M3UA over TCP, split and joined", "tcp.segment", "2,3"},
	} {
		if got := printed(t, record(transportCases[c[0]].write), c[1], c[1]); len(got) != 2 || got[0][0] != c[2] {
			t.Errorf("%s: %q, want %q first", c[1], got, c[2])
		}
	}
}

func TestColumnsGiveAnyFieldBesideTheSummary(t *testing.T) {
	t.Parallel()
	capture := index(t, record(transportCases["GSUP"].write))
	if _, err := capture.Columns("tcp.strem"); !errors.As(err, new(*dissect.FilterError)) {
		t.Errorf("an unknown field gives %v", err)
	}
	columns, err := capture.Columns("tcp.stream", "tx.mmi", "ip.addr", "tcap.otid")
	if err != nil {
		t.Fatal(err)
	}
	got, err := columns.Frame(2)
	want, _ := capture.Frame(2, false)
	want.Values = [][]string{{"0"}, {"*100#"}, {"192.0.2.5", "192.0.2.3"}, nil}
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Error(diff, err)
	}
}

func TestDerivedFieldsStayOutOfTrees(t *testing.T) {
	t.Parallel()
	file := record(transportCases["GSUP"].write)
	want, _ := index(t, file).Frame(1, true)
	query := dissect.Query{Filter: mustParse(t, "e212.mcc == 1 && tcp.seq == 1 && frame.number == 1"), Tree: true}
	var got []*dissect.Node
	_, err := dissect.ScanFrames(t.Context(), bytes.NewReader(file), query, func(f *dissect.Frame) error { got = f.Tree; return nil })
	if diff := cmp.Diff(want.Tree, got); diff != "" || err != nil {
		t.Error(diff, err)
	}
}
