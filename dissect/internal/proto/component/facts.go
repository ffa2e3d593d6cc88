package component

import (
	"starhash/dissect/internal/asn1/ber"
	"starhash/dissect/internal/asn1/schema"
	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/model"
	"starhash/dissect/internal/rule"
	"starhash/internal/service"
)

// noteFacts gives the component what the parameter that was just walked says.
func (r *parameterReader) noteFacts(parameter []byte) {
	v, facts := &r.values, &r.component.Facts
	facts.Digest, facts.PasswordPrompt = r.digest(parameter), v.guidance
	if v.imsi != nil && !r.tree.ReachesCut(v.imsi) {
		facts.IMSI = coding.Pack(v.imsi)
	}
	if v.msisdn != nil && !r.tree.ReachesCut(v.msisdn) {
		facts.MSISDN = coding.Pack(v.msisdn[1:])
	}
	if v.text != nil {
		facts.Text = coding.USSD(v.scheme, v.text)
	}
	switch dials := r.known.Code == schema.ProcessUSSRequest || r.known.Code == schema.ProcessUSSData; {
	case v.namesService:
		facts.Phrase, facts.MMI = r.said.phrase(r.component.Kind, r.known.Code)
	case dials && r.component.Kind == model.Invoke:
		facts.MMI = facts.Text
	}
}

// values are those that the walk of a parameter picks up. Their slices alias the input.
type values struct {
	imsi, msisdn, text []byte
	guidance, scheme   uint8
	// namesService tells that parameterReader.said is of this parameter.
	namesService bool
}

func (w *walker) checkStatus(f *schema.Field, e *ber.Element, number int64) {
	// A request to modify a service states only the bits that it wants changed.
	isRequest := w.component.Kind == model.Invoke && w.known.Code == schema.AnyTimeModification
	if status := service.Status(number); status&(service.Active|service.Provisioned) == service.Active && !isRequest {
		w.tree.Fault(rule.StatusInconsistent, "", f.Def, e.Whole(),
			"Expected the P bit beside the A bit: a service cannot be active unless it is provisioned.")
	}
}

func (w *walker) checkPadding(f *schema.Field, e *ber.Element, text []byte) {
	if coding.EndsInZeroPadding(w.values.scheme, text) {
		w.tree.Fault(rule.USSDPadding, "", f.Def, e.Whole(),
			"The last @ may not be meant: seven spare bits must hold a CR, and a sender that leaves them zero makes an @.")
	}
}

// digest hashes what GSM 09.11 6.3 says must pass unchanged between the radio
// side and MAP: the parameter, but neither its length forms nor the MSISDN that
// the MSC may add to USSD.
func (r *parameterReader) digest(parameter []byte) uint32 {
	if !r.known.IsSS() && r.component.Kind != model.Error {
		return digest.Bytes(1, parameter) // mobility never crosses to the radio side
	}
	skipped := ber.Tag(0)
	if r.values.text != nil {
		skipped = ber.Context // msisdn [0] of USSD-Arg
	}
	return digestEncoding(parameter, skipped)
}

// digestEncoding leaves out the length forms, and the member that has the tag skipped.
func digestEncoding(parameter []byte, skipped ber.Tag) uint32 {
	var run ber.Element
	run.Begin(nil, parameter)
	return digestElements(1, &run, skipped, 0)
}

// digestElements must not be inlined into its own loop, where its cursor would be allocated.
//
//go:noinline
func digestElements(sum uint32, e *ber.Element, skipped ber.Tag, depth int) uint32 {
	var inner ber.Element
	for e.NextIntact() {
		switch place := uint32(digest.Mix(uint64(sum)<<32|uint64(e.Tag), uint64(depth)<<16)); {
		case depth == 1 && e.Tag == skipped:
		case e.Constructed && depth < ber.MaxDepth:
			inner.Enter(e)
			sum = digestElements(place, &inner, skipped, depth+1)
		default:
			sum = digest.Bytes(place, e.Content())
		}
	}
	return sum
}
