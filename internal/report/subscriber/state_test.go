package subscriber_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"starhash/dissect"
	"starhash/internal/report/subscriber"
	. "starhash/internal/synth"
)

const (
	register, erase, activate, deactivate, interrogate = 10, 11, 12, 13, 14
	cfu, conditional, cfb, waiting, baoc               = 0x21, 0x28, 0x29, 0x41, 0x92
)

// states plays requests and answers in pairs, and gives each known row as "service/group provisioned,registered,active,number".
func states(t *testing.T, components ...[]byte) string {
	var file bytes.Buffer
	n, positions := NewNetwork(&file), []int{}
	for pair := range slices.Chunk(components, 2) {
		n.Exchange(nil, n.MAP(Subscriber(1), 18), 0, pair...)
		positions = append(positions, len(positions))
	}
	capture, _, err := dissect.Load(t.Context(), bytes.NewReader(file.Bytes()), dissect.Options{})
	if err != nil {
		t.Fatal(err)
	}
	profile, err := subscriber.Describe(capture, positions)
	if err != nil {
		t.Fatal(err)
	}
	var rows []string
	for _, e := range profile.State.Entries() {
		group := "all"
		if e.Group != subscriber.AnyGroup {
			group = e.Group.Words()
		}
		if e.Vector != (subscriber.Vector{}) {
			rows = append(rows, fmt.Sprintf("%s/%s %s,%s,%s,%s", e.Code.Service().Name, group, e.Provisioned.Value, e.Registered.Value, e.Active.Value, e.Number.Value))
		}
	}
	return strings.Join(rows, "; ")
}

func request(operation, code byte, more ...[]byte) []byte {
	return Invoke(1, operation, Sequence(Octet(4, code), slices.Concat(more...)))
}

func modify(changes ...[]byte) []byte {
	whose, by := TLV(0xa0, TLV(0x80, TBCD(Subscriber(1).IMSI))), TLV(0x81, Number("4930999"))
	return Invoke(1, 65, Sequence(whose, by, slices.Concat(changes...)))
}

func status(bits byte) []byte { return Result(1, interrogate, Octet(0x80, bits)) }

func TestServiceStates(t *testing.T) {
	number, done := TLV(0x84, Number("4930123")), Result(1, 0)
	teleservice := func(code byte) []byte { return Octet(0x83, code) }
	for name, c := range map[string]struct {
		components [][]byte
		want       string
	}{
		"2.1.4: A without Q is operative":       {[][]byte{request(interrogate, cfu), status(0x07)}, "cfu/all yes,yes,operative,"},
		"2.1.4: A with Q is quiescent":          {[][]byte{request(interrogate, cfu), status(0x0f)}, "cfu/all yes,yes,quiescent,"},
		"2.1.4: Q without A is deactivated":     {[][]byte{request(interrogate, cfu), status(0x0e)}, "cfu/all yes,yes,no,"},
		"2.1.4: without P, erased and off":      {[][]byte{request(interrogate, cfu), status(0x03)}, "cfu/all no,no,no,"},
		"2.1.4: without R, off":                 {[][]byte{request(interrogate, cfu), status(0x05)}, "cfu/all yes,no,no,"},
		"2.1.4: R counts only if it applies":    {[][]byte{request(interrogate, waiting), status(0x05)}, "cw/all yes,not applicable,operative,"},
		"2.3: one service stands for its group": {[][]byte{request(register, cfu, teleservice(0x11), number), done}, "cfu/speech yes,yes,yes,+4930123"},
		"2.2: a collective group is split, less what the service does not apply to": {
			[][]byte{request(activate, waiting, teleservice(0x00)), done}, "cw/speech yes,not applicable,yes,; cw/fax yes,not applicable,yes,",
		},
		"2.2: partial acceptance": {
			[][]byte{request(activate, baoc, teleservice(0x00)), Result(1, activate, TLV(0xa1, Sequence(Sequence(teleservice(0x20), Octet(0x84, 5)))))},
			"baoc/short messages yes,not applicable,operative,",
		},
		"2.2: an error changes nothing": {[][]byte{request(register, cfu, number), Error(1, 20)}, ""},
		"a group code concerns its members, and proves none provisioned": {
			[][]byte{request(register, conditional, number), done, request(erase, cfb), done},
			"cfb/all yes,no,no,; cfnry/all ,yes,yes,+4930123; cfnrc/all ,yes,yes,+4930123",
		},
		"deactivation keeps the number, for that group only": {
			[][]byte{request(register, cfu, number), done, request(deactivate, cfu, teleservice(0x60)), done},
			"cfu/fax yes,yes,no,+4930123; cfu/all yes,yes,yes,+4930123",
		},
		"a list of groups leaves the others off": {
			[][]byte{request(interrogate, baoc), Result(1, interrogate, TLV(0xa2, teleservice(0x10)))},
			"baoc/speech yes,not applicable,yes,; baoc/all yes,not applicable,no,",
		},
		"an accepted anyTimeModification holds, though its result is empty": {
			[][]byte{modify(TLV(0xa2, Octet(0x80, cfu), Octet(0x82, 0x03), TLV(0x83, Number("4930123")))), done},
			"cfu/all yes,yes,operative,+4930123",
		},
		"the result of anyTimeModification outranks the request": {
			[][]byte{
				modify(TLV(0xa2, Octet(0x80, cfb), Octet(0x82, 0x07)), TLV(0xab, Octet(0x81, 0x05))),
				Result(1, 65, Sequence(
					TLV(0xa0, TLV(0xa0, Octet(0x80, cfb), TLV(0xa1, Sequence(teleservice(0x10), Octet(0x84, 0x0f))))),
					TLV(0xa4, TLV(0xa1, Sequence(TLV(0xa1, teleservice(0x10)), Octet(0x82, 0x04)))))),
			},
			"cfb/speech yes,yes,quiescent,; cw/speech yes,not applicable,no,",
		},
		"a refused anyTimeModification changes nothing": {
			[][]byte{modify(TLV(0xa2, Octet(0x80, cfu), Octet(0x82, 0x07))), Error(1, 61)}, "",
		},
		"subscriber data provisions and withdraws": {
			[][]byte{
				Invoke(1, 7, Sequence(TLV(0xa7, TLV(0xa3, Octet(4, waiting), Octet(0x84, 5)), TLV(0xa3, Octet(4, 0x11), Octet(0x84, 5))))), done,
				Invoke(1, 8, Sequence(TLV(0x80, TBCD(Subscriber(1).IMSI)), TLV(0xa2, Octet(4, waiting)))), done,
			},
			"clip/all yes,not applicable,operative,; cw/all no,not applicable,no,",
		},
	} {
		if got := states(t, c.components...); got != c.want {
			t.Errorf("%s:\ngot  %s\nwant %s", name, got, c.want)
		}
	}
}
