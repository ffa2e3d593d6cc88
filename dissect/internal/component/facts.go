package component

import (
	"strconv"

	"starhash/dissect/internal/ber"
	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/digest"
	"starhash/dissect/internal/rule"
	"starhash/dissect/internal/schema"
	"starhash/internal/service"
)

// Gist is what the correlator needs of a component. It holds none of its bytes.
type Gist struct {
	Head
	Values
}

// Values is what a parameter says.
type Values struct {
	// Digest stands for all of it.
	Digest uint32
	// Guidance is what getPassword asks for.
	Guidance     uint8
	IMSI, MSISDN coding.Digits
	// Text is the USSD string or SS-UserData, and MMI the keys that an invoke stands for.
	Text, MMI string
}

// Distil works out the component's Values, which a filter can do without.
func (c *Component) Distil() {
	if c.distilled || c.Parameter == nil {
		return
	}
	c.distilled, c.Digest, c.Guidance = true, c.digest(), c.guidance
	if c.imsi != nil {
		c.IMSI = coding.Pack(c.imsi)
	}
	if c.msisdn != nil {
		c.MSISDN = coding.Pack(c.msisdn[1:])
	}
	if c.text != nil {
		c.Text = coding.USSD(c.scheme, c.text)
	}
	if c.Type == Invoke {
		c.MMI = c.keys()
	}
}

// facts are the values that the walk of a parameter picks up.
type facts struct {
	imsi, msisdn                []byte
	guidance                    uint8
	text, forwardedTo           []byte
	scheme                      byte
	code                        service.Code
	basic                       service.Basic
	delay                       int16
	hasCode, hasBasic, hasDelay bool
}

func (f *facts) noteNumber(fact schema.Fact, number int64) {
	switch fact {
	case schema.FactSSCode:
		f.code, f.hasCode = service.Code(number), true
	case schema.FactTeleservice:
		f.basic, f.hasBasic = service.Basic(number), true
	case schema.FactBearerService:
		f.basic, f.hasBasic = service.Bearer|service.Basic(number), true
	case schema.FactNoReplyTime:
		f.delay, f.hasDelay = int16(number), true
	case schema.FactGuidance:
		f.guidance = uint8(number)
	}
}

func (w *walker) checkStatus(f *schema.Field, e *ber.Element, number int64) {
	// A request to modify a service states only the bits that it wants changed.
	isRequest := w.component.Type == Invoke && w.component.Code.Value == schema.AnyTimeModification
	if status := service.Status(number); status&(service.Active|service.Provisioned) == service.Active && !isRequest {
		w.tree.Fault(rule.StatusInconsistent, "", f.Def, e.Whole(),
			"Expected the P bit beside the A bit: a service cannot be active unless it is provisioned.")
	}
}

var procedures = [...]service.Procedure{
	schema.RegisterSS: service.Register, schema.EraseSS: service.Erase, schema.ActivateSS: service.Activate,
	schema.DeactivateSS: service.Deactivate, schema.InterrogateSS: service.Interrogate,
}

func (c *Component) keys() string {
	switch code := c.Code.Value; {
	case code == schema.ProcessUSSRequest || code == schema.ProcessUSSData:
		return c.Text
	case !c.hasCode:
		return ""
	case code == schema.RegisterPassword:
		return service.PasswordKeys(c.code)
	case code < schema.RegisterSS || code > schema.InterrogateSS:
		return ""
	}
	request := service.Request{Procedure: procedures[c.Code.Value], Code: c.code, Number: coding.Address(c.forwardedTo)}
	if c.hasBasic {
		request.Basic = c.basic.Keys()
	}
	if c.hasDelay {
		request.Delay = strconv.Itoa(int(c.delay))
	}
	return request.Keys()
}

// digest hashes what GSM 09.11 6.3 says must pass unchanged between the radio
// side and MAP: the parameter, but neither its length forms nor the MSISDN that
// the MSC may add to USSD.
func (c *Component) digest() uint32 {
	if c.Parameter == nil {
		return 0
	}
	if c.Known != nil && c.Known.Scope == 0 && c.Type != Error {
		return digest.Bytes(1, c.Parameter) // mobility never crosses to the radio side
	}
	skipped := ber.Tag(0)
	if c.text != nil {
		skipped = ber.Context // msisdn [0] of USSD-Arg
	}
	var run ber.Element
	run.Begin(nil, c.Parameter)
	return digestElements(1, &run, skipped, 0)
}

func digestElements(sum uint32, e *ber.Element, skipped ber.Tag, depth int) uint32 {
	var inner ber.Element // declared in the loop, it would be allocated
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
