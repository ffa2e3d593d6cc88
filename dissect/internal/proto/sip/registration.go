package sip

import (
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/text/mime"
)

// learnRegistration ties the IMSI in To of a 200 to REGISTER to the numbers in P-Associated-URI. The first is the subscriber's default.
func (d *Decoder) learnRegistration(cx *decode.Context, m *message) {
	const ok = 200
	if m.status != ok || !mime.Is(m.method, "REGISTER") || m.values[associatedHeader] == nil {
		return
	}
	imsi, first := identityOf(m.values[toHeader]).IMSI, true
	if imsi == 0 {
		return
	}
	m.eachValue(associatedHeader, func(address []byte) {
		number := identityOf(address).MSISDN
		if number == 0 {
			return
		}
		if first {
			cx.LearnMSISDN(imsi, number)
		}
		if first = false; d.imsis.Get(number).Digits != imsi {
			d.imsis.Put(cx, number, model.DirectoryEntry{Digits: imsi, Dependencies: cx.WithThisUnit(nil)})
		}
	})
}
