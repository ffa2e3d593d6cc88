package server

import (
	"slices"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	. "starhash/internal/synth"
)

// The number passes from the first phone to the second. While each has it, a request that names only the number sets its forwarding.
func TestAPersonIsTheSameByNumberAndByIMSIButANumberJoinsNoTwo(t *testing.T) {
	t.Parallel()
	const insertSubscriberData, anyTimeModification = 7, 65
	first, second := Subscriber(1), Phone{IMSI: Subscriber(2).IMSI, MSISDN: Subscriber(1).MSISDN}
	targets := map[Phone]string{first: "4930111", second: "4930222"}
	part := func(hour int, p Phone, byNumber bool) []byte {
		return record(func(n *Network) {
			n.Wait(time.Duration(hour) * time.Hour)
			request := Invoke(1, insertSubscriberData, Sequence(TLV(0x80, TBCD(p.IMSI)), TLV(0x81, Number(p.MSISDN))))
			if byNumber {
				change := TLV(0xa2, Octet(0x80, 0x21), Octet(0x82, 0x07), TLV(0x83, Number(targets[p])))
				request = Invoke(1, anyTimeModification, Sequence(TLV(0xa0, TLV(0x81, Number(p.MSISDN))), TLV(0x81, Number("4930999")), change))
			}
			n.Exchange(nil, n.MAP(p, 0), 0, request, Result(1, 0))
		})
	}
	parts := [][]byte{part(0, first, false), part(1, first, true), part(2, second, false), part(3, second, true)}
	inOne, inFour := start(t, Config{}), start(t, Config{})
	capture := inOne.upload(slices.Concat(parts...))
	for _, file := range slices.Backward(parts) {
		inFour.upload(file)
	}
	inFour.awaitHistory("", len(parts))
	if listed := inOne.total(capture + "/subscribers"); listed != 2 {
		t.Errorf("%d subscribers", listed)
	}
	for r, routes := range map[*rig][2]string{inOne: {capture, capture + "/transactions"}, inFour: {"/api/history", "/api/history"}} {
		person := func(key string) object { return r.json("GET", routes[0]+"/subscribers/"+key, nil) }
		for p, target := range targets {
			got := person(p.IMSI)
			services := got["services"].([]any)
			if len(services) != 1 || services[0].(object)["number"].(object)["value"] != "+"+target {
				t.Errorf("%s, %s: %v", routes[0], p.IMSI, services)
			}
			if flows := r.total(routes[1] + "?" + filterOf(got["filter"].(string))); flows != 2 {
				t.Errorf("%s: %s lists %d flows", routes[0], got["filter"], flows)
			}
		}
		if diff := cmp.Diff(person(second.IMSI), person(second.MSISDN)); diff != "" {
			t.Error(diff)
		}
	}
	inOne.expect("GET", pageOf(capture)+"/subscribers/msisdn-"+first.MSISDN, 200, second.IMSI, "Open 2 flows")
	inFour.expect("GET", "/history/subscribers/"+first.IMSI, 200, "+4930111", "2 flows in all captures")
}
