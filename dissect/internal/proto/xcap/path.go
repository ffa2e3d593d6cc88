package xcap

import (
	"bytes"
	"strings"

	"starhash/dissect/internal/coding"
	"starhash/dissect/internal/decode"
	"starhash/dissect/internal/decode/field"
	"starhash/dissect/internal/text/uri"
)

const (
	usersPrefix       = "/simservs.ngn.etsi.org/users/"
	selectorSeparator = "/~~/"
	pathWords         = "http https xcap-root xcap simservs.ngn.etsi.org users simservs.xml ~~ xmlns *"
)

var (
	userField     = text("xcap.user", "User").Valued(func(item *field.Item) string { return coding.PercentDecoded(item.Raw) })
	selectorField = text("xcap.node_selector", "Node selector").Valued(func(item *field.Item) string { return coding.PercentDecoded(item.Raw) })
)

// path is the target of a request for a user's simservs document (TS 24.623 6.2, RFC 4825 6).
type path struct {
	// decoded is all of it but the query, without percent-encoding. It may hold the barring password.
	decoded  string
	user     uri.URI
	selector []byte
	// ruleIDs holds the values by which the selector picks elements.
	ruleIDs [][]byte
	selection
}

// part is what a node selector picks of a service.
type part uint8

const (
	// wholeService is its element or its set of rules. Without a service, it is the whole document.
	wholeService part = iota
	// oneRule is a rule or its conditions.
	oneRule
	activeAttribute
	// otherPart is any other element or attribute, and that of a service which is not known here.
	otherPart
)

// selection is what a path points at. topic indexes topics.
type selection struct {
	topic uint8
	part  part
}

func (s selection) isDocument() bool { return s == selection{} }

// parsePath tells whether a target is one of Ut. Any of its characters may be percent-encoded.
func parsePath(target []byte) (p path, isUt bool) {
	if target, _, _ = bytes.Cut(target, []byte{'?'}); bytes.IndexByte(target, '%') < 0 && !bytes.Contains(target, []byte(usersPrefix)) {
		return p, false
	}
	p.decoded, _, _ = strings.Cut(coding.PercentDecoded(target), "?")
	_, rest, found := strings.Cut(p.decoded, usersPrefix)
	user, document, _ := strings.Cut(rest, "/")
	if !found || user == "" || document == "" {
		return path{}, false
	}
	p.user = uri.ParseEscaped(writtenPart(target, len(p.decoded)-len(rest), len(user)))
	if _, selector, selects := strings.Cut(document, selectorSeparator); selects {
		p.selector = writtenPart(target, len(p.decoded)-len(selector), len(selector))
		p.readSelector(selector)
	}
	return p, true
}

// writtenPart gives the characters that stand for some of the octets of a percent-encoded text.
func writtenPart(written []byte, offset, length int) []byte {
	skip := func(b []byte, count int) []byte {
		for ; count > 0 && len(b) > 0; count-- {
			_, size := coding.PercentOctet(b)
			b = b[size:]
		}
		return b
	}
	from := skip(written, offset)
	return from[:len(from)-len(skip(from, length))]
}

// readSelector goes by the local name of each step (RFC 4825 6.3).
func (p *path) readSelector(selector string) {
	const mostSteps = 16
	for rest, steps := selector, 0; rest != "" && steps < mostSteps; steps++ {
		end := strings.IndexAny(rest+"/", "/[")
		p.step(rest[strings.LastIndexByte(rest[:end], ':')+1 : end])
		for rest = rest[end:]; strings.HasPrefix(rest, "["); {
			predicate := rest[1:]
			if quote := strings.IndexAny(predicate, `"']`); quote >= 0 && predicate[quote] != ']' {
				value, after, _ := strings.Cut(predicate[quote+1:], predicate[quote:quote+1])
				if len(p.ruleIDs) < mostSteps {
					p.ruleIDs = append(p.ruleIDs, writtenPart(p.selector, len(selector)-len(predicate)+quote+1, len(value)))
				}
				predicate = after
			}
			_, rest, _ = strings.Cut(predicate, "]")
		}
		rest = strings.TrimPrefix(rest, "/")
	}
}

func (s *selection) step(name string) {
	switch {
	case name == "simservs" && s.isDocument(), name == "":
	case s.isDocument() && topicNamed(name) != 0:
		s.topic = topicNamed(name)
	case s.topic == 0:
		s.part = otherPart
	case name == "ruleset" && s.part == wholeService, name == "conditions" && s.part == oneRule:
	case name == "rule" && s.part == wholeService:
		s.part = oneRule
	case name == "@active" && s.part == wholeService:
		s.part = activeAttribute
	default:
		s.part = otherPart
	}
}

func (p *path) show(cx *decode.Context) {
	cx.AddAny(userField, p.user.User)
	cx.AddAny(selectorField, p.selector)
	p.user.Claim(&cx.Tree)
	for _, id := range p.ruleIDs {
		cx.AddAny(field.Opaque, id)
	}
}
