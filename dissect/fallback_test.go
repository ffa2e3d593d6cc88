package dissect_test

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"starhash/dissect"
	. "starhash/internal/synth"
)

// fallbacks gives the steps and the duration of each transaction's fallback, or "none", joined by "; ".
func fallbacks(capture *dissect.Capture) string {
	var lines []string
	for _, tx := range transactions(capture) {
		line := "none"
		if tx.Fallback != nil {
			line = fmt.Sprint(tx.Fallback.Duration)
			for _, step := range tx.Fallback.Steps {
				line += " " + step.Name
			}
		}
		lines = append(lines, line)
	}
	return strings.Join(lines, "; ")
}

var (
	forACall, forAShortMessage = Octet(0x20, 1), Octet(0x20, 2)

	originatingRequest  = Hex("07 4c 10 05 f4 c7000001")
	acceptingRequest    = Hex("07 4c 11 05 f4 c7000001 b1")
	rejectingRequest    = Hex("07 4c 11 05 f4 c7000001 b0")
	serviceNotification = Hex("07 64 01")

	pushed = SS(true, Register, Facility(Invoke(1, 61, USSD("Hello"))))
)

// Steps for eachSecond.
var (
	indicated = func(n *Network) { n.SGs(SGsMOIndication, alice) }
	paged     = func(n *Network) { n.SGs(SGsPaging, alice, forACall) }
	consented = func(n *Network) { n.SGs(SGsServiceRequest, alice, forACall) }
	dials     = func(n *Network) { n.Exchange([]Link{n.A(alice)}, nil, 0, ask, tell) }
	isShown   = func(n *Network) { n.Iu(alice).Send(false, pushed) }
)

func logged(kind byte, up bool, messages ...[]byte) func(*Network) {
	return func(n *Network) {
		for _, message := range messages {
			n.Log(kind, up, message)
		}
	}
}

// eachSecond writes the steps a second apart.
func eachSecond(steps ...func(*Network)) []byte {
	return record(func(n *Network) {
		n.Hop = 0
		for _, step := range steps {
			step(n)
			n.Wait(time.Second)
		}
	})
}

func TestWhichFlowAFallbackLeadsTo(t *testing.T) {
	t.Parallel()
	const indication, paging = " SGsAP-MO-CSFB-INDICATION", " SGsAP-PAGING-REQUEST"
	const request = " EXTENDED SERVICE REQUEST"
	dialsInLog := logged(LoggedLayer3, true, alice.TemporaryRequest(), register)
	for name, c := range map[string]struct {
		file []byte
		want string
	}{
		"dialled":        {eachSecond(indicated, dials), "1s" + indication},
		"only the first": {eachSecond(indicated, dials, dials), "1s" + indication + "; none"},
		"every leg": {eachSecond(indicated, func(n *Network) { n.Exchange([]Link{n.Iu(alice)}, n.MAP(alice, 19), 0, ask, tell) }),
			"1s" + indication + "; 1s" + indication},
		"a second attempt":   {eachSecond(indicated, indicated, dials), "1s" + indication},
		"another subscriber": {eachSecond(func(n *Network) { n.SGs(SGsMOIndication, bob) }, dials), "none"},
		"too long ago":       {eachSecond(indicated, func(n *Network) { n.Wait(29 * time.Second) }, dials), "none"},
		"paged twice":        {eachSecond(paged, paged, consented, isShown), "3s" + paging + paging + " SGsAP-SERVICE-REQUEST"},
		"paged, but dialled": {eachSecond(paged, consented, dials), "none"},
		"paging rejected":    {eachSecond(paged, func(n *Network) { n.SGs(SGsPagingReject, alice, Octet(8, 13)) }, isShown), "none"},
		"a short message":    {eachSecond(func(n *Network) { n.SGs(SGsPaging, alice, forAShortMessage) }, isShown), "none"},
		"damaged":            {eachSecond(func(n *Network) { n.SGs(SGsMOIndication, alice, Hex("23 09 00")) }, dials), "none"},
		"in a log":           {eachSecond(logged(LoggedLTE, true, originatingRequest), dialsInLog), "1s" + request},
		"logged with and without its security header": {
			eachSecond(logged(LoggedLTE, true, originatingRequest, append(Hex("17 a1b2c3d4 05"), originatingRequest...)), dialsInLog), "1s" + request},
		"ciphered":        {eachSecond(logged(LoggedLTE, true, append(Hex("27 a1b2c3d4 05"), originatingRequest...)), dialsInLog), "none"},
		"for packet data": {eachSecond(logged(LoggedLTE, true, Hex("07 4c 18 05 f4 c7000001")), dialsInLog), "none"},
		"refused":         {eachSecond(logged(LoggedLTE, true, originatingRequest), logged(LoggedLTE, false, Hex("07 4e 27")), dialsInLog), "none"},
		"notified": {eachSecond(logged(LoggedLTE, false, serviceNotification), logged(LoggedLTE, true, acceptingRequest), logged(LoggedLayer3, false, pushed)),
			"2s CS SERVICE NOTIFICATION" + request},
		"notified in vain": {eachSecond(logged(LoggedLTE, false, serviceNotification), logged(LoggedLTE, true, rejectingRequest), logged(LoggedLayer3, false, pushed)),
			"none"},
	} {
		if got := fallbacks(index(t, c.file)); got != c.want {
			t.Errorf("%s: got %q, want %q", name, got, c.want)
		}
	}
}

func TestAFallbackChangesNoIDFrameOrTime(t *testing.T) {
	t.Parallel()
	forAnother := func(n *Network) { n.SGs(SGsMOIndication, bob) }
	with, without := index(t, eachSecond(indicated, dials)).TransactionAt(0), index(t, eachSecond(forAnother, dials)).TransactionAt(0)
	if with.Fallback == nil || with.ID != without.ID || !slices.Equal(with.Frames, without.Frames) || !with.Start.Equal(without.Start) || with.Duration != without.Duration {
		t.Errorf("with:    %+v\nwithout: %+v", with, without)
	}
}

func TestAFallbackGoesIntoExportsAndFilters(t *testing.T) {
	t.Parallel()
	capture := index(t, eachSecond(paged, consented, isShown))
	var exported bytes.Buffer
	if err := capture.Export(t.Context(), &exported, dissect.Selection{Transactions: []int{0}}); err != nil {
		t.Fatal(err)
	}
	for name, file := range map[string][]byte{"exported": exported.Bytes(), "masked": isolate(t, capture, []int{0}, true)} {
		if got := fallbacks(index(t, file)); got != fallbacks(capture) || got == "none" {
			t.Errorf("%s: got %q, want %q", name, got, fallbacks(capture))
		}
	}
	if len(matchingFrames(t, capture, "tx.fallback > 1.5")) == 0 || len(matchingFrames(t, capture, "tx.fallback > 2.5")) > 0 {
		t.Error("tx.fallback is not between 1.5 and 2.5 s")
	}
}
