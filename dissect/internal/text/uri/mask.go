package uri

import (
	"strings"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode/field"
)

// Words holds those of a URI that the mask may keep.
const Words = "sip sips tel user phone dialstring phone-context transport udp tcp tls sctp lr ob gr maddr ttl method"

var (
	wholeMark  = field.ForMaskOnly("URI", field.Words).Knowing(Words)
	numberMark = field.ForMaskOnly("number in a URI", field.NumberText)
	imsiMark   = field.ForMaskOnly("IMSI in a URI", field.IMSIText)
	keysMark   = field.ForMaskOnly("keys in a URI", field.URIText)
	portMark   = field.ForMaskOnly("port in a URI", field.Count)
	// An IMSI's pseudonym keeps five digits and goes on with nines, so the third digit of its domain's MNC must be one too.
	thirdDigitMark = field.ForMaskOnly("third digit of an MNC", field.HiddenText).Blanked('9')
)

// Claim tells the mask how to treat each part, so that the masked URI has the pseudonym as its Identity.
// Of host names it keeps only the domain that an IMSI belongs to.
func (u URI) Claim(tree *field.Tree) {
	if !tree.Wants(wholeMark) {
		return
	}
	tree.AddAny(wholeMark, u.Whole)
	tree.AddAny(field.Secret, u.Password)
	tree.AddAny(portMark, u.Port)
	switch digits := u.digits(); {
	case u.networkCodeSize(digits) > 0:
		tree.Add(imsiMark, u.User)
		u.claimHomeDomain(tree, u.networkCodeSize(digits))
	case digits != "":
		tree.Add(numberMark, u.User)
	case u.IsKeySequence():
		tree.Add(field.DialledText, u.User)
		tree.Add(keysMark, u.User)
	default:
		tree.AddAny(field.Opaque, u.User)
	}
}

// IsKeySequence tells whether the user part begins as a dialled service code does.
func (u URI) IsKeySequence() bool {
	return strings.IndexAny(coding.PercentDecoded(u.User), "*#") == 0
}

func (u URI) claimHomeDomain(tree *field.Tree, networkCodeSize int) {
	var starts []int
	for at := 0; at < len(u.Host); {
		_, size := coding.PercentOctet(u.Host[at:])
		starts, at = append(starts, at), at+size
	}
	const domain = "mnc001.mcc001.3gppnetwork.org"
	if strings.HasSuffix(strings.ToLower(coding.PercentDecoded(u.Host[:starts[len(starts)-len(domain)]])), "ims.") {
		tree.Add(field.Syntax, u.Host[starts[len(starts)-len("ims."+domain)]:])
	}
	starts = starts[len(starts)-len(domain):]
	tree.Add(field.Syntax, u.Host[starts[0]:])
	if end := starts[len("mnc001")]; networkCodeSize == 3 {
		tree.Add(thirdDigitMark, u.Host[end-1:end])
	}
}
