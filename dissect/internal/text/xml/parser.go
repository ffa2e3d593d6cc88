package xml

import (
	"bytes"
	"fmt"
	"slices"
)

// Parse reads a document. With an error, it still gives what came before; elements that were left open have no Content.
//
// The content of an element named in textOnly reaches to its end tag, whatever
// it holds. That is for senders that do not escape what a user typed.
func Parse(b []byte, textOnly ...string) (*Document, *Error) {
	document := new(Document)
	return document, document.Read(b, textOnly...)
}

// Read is Parse into a document that is no longer needed, whose memory it reuses.
func (d *Document) Read(b []byte, textOnly ...string) *Error {
	const usualElements = 32
	if len(d.all) > usualElements {
		*d = Document{} // each spare element would keep its old input in memory
	}
	p := parser{rest: b, textOnly: textOnly, all: d.all}
	d.Whole, d.Content, d.Children, d.textOnly = b, b, d.Children[:0], textOnly
	err := p.children(&d.Element, 0)
	d.all = p.all
	switch {
	case err != nil:
	case len(p.rest) > 0:
		err = &Error{p.rest, "Expected no end tag outside an XML element."}
	case len(d.Children) == 0:
		err = &Error{b, "Expected an XML element."}
	}
	return err
}

// eachMarkup visits every tag, declaration and comment in order. Only the mask needs them, so it reads the document again.
func (d *Document) eachMarkup(visit func([]byte)) {
	p := parser{rest: d.Whole, textOnly: d.textOnly, onMarkup: visit}
	_ = p.children(new(Element), 0) // Parse has reported any error
}

type parser struct {
	// onMarkup may be nil.
	onMarkup func([]byte)
	rest     []byte
	textOnly []string
	// elements counts those read, which are the first of all.
	elements int
	all      []*Element
}

const (
	cdataStart, cdataEnd     = "<![CDATA[", "]]>"
	commentStart, commentEnd = "<!--", "-->"
)

func startsWith(b []byte, prefix string) bool {
	return len(b) >= len(prefix) && string(b[:len(prefix)]) == prefix
}

func (p *parser) markup(b []byte) {
	if p.onMarkup != nil {
		p.onMarkup(b)
	}
}

// since gives what was read since the input stood at start.
func (p *parser) since(start []byte) []byte { return start[:len(start)-len(p.rest)] }

// children reads up to an end tag or the end of the input.
func (p *parser) children(parent *Element, depth int) (err *Error) {
	for err == nil {
		at := bytes.IndexByte(p.rest, '<')
		if at < 0 {
			p.rest = p.rest[len(p.rest):]
			return nil
		}
		switch p.rest = p.rest[at:]; {
		case startsWith(p.rest, "</"):
			return nil
		case startsWith(p.rest, cdataStart):
			err = p.skip(cdataStart, cdataEnd)
		case startsWith(p.rest, commentStart):
			err = p.skipMarkup(commentStart, commentEnd)
		case startsWith(p.rest, "<?"):
			err = p.skipMarkup("<?", "?>")
		case startsWith(p.rest, "<!"):
			err = p.skipDeclaration()
		default:
			err = p.element(parent, depth+1)
		}
	}
	return err
}

func (p *parser) skip(start, end string) *Error {
	at := bytes.Index(p.rest[len(start):], []byte(end))
	if at < 0 {
		return &Error{p.rest, fmt.Sprintf("Expected %s after %s in XML.", end, start)}
	}
	p.rest = p.rest[len(start)+at+len(end):]
	return nil
}

func (p *parser) skipMarkup(start, end string) *Error {
	from := p.rest
	err := p.skip(start, end)
	if err == nil {
		p.markup(p.since(from))
	}
	return err
}

// skipDeclaration passes a document type, or one declaration of its internal subset, without reading it.
func (p *parser) skipDeclaration() *Error {
	quote := byte(0)
	for at, octet := range p.rest {
		switch {
		case octet == quote:
			quote = 0
		case quote != 0:
		case octet == '"' || octet == '\'':
			quote = octet
		case octet == '>' || octet == '[':
			p.markup(p.rest[:at+1])
			p.rest = p.rest[at+1:]
			return nil
		}
	}
	return &Error{p.rest, "Expected the end of an XML declaration."}
}

func (p *parser) element(parent *Element, depth int) *Error {
	start := p.rest
	if p.elements++; depth > MaxDepth || p.elements > MaxElements {
		return &Error{start, fmt.Sprintf("Expected at most %d XML elements, %d deep, which is the limit.", MaxElements, MaxDepth)}
	}
	p.rest = p.rest[1:]
	name := p.name()
	if len(p.all) < p.elements {
		p.all = append(p.all, new(Element))
	}
	e := p.all[p.elements-1]
	e.Name, e.Whole, e.Content, e.Attributes, e.Children = local(name), start, nil, e.Attributes[:0], e.Children[:0]
	if err := p.attributes(e); err != nil {
		return err
	}
	empty := p.take("/>")
	if len(name) == 0 || !empty && !p.take(">") {
		return &Error{p.since(start), "Expected a name and a closing bracket in an XML tag."}
	}
	parent.Children = append(parent.Children, e)
	p.markup(p.since(start))
	if empty {
		e.Whole, e.Content = p.since(start), p.rest[:0]
		return nil
	}
	content := p.rest
	if slices.Contains(p.textOnly, string(e.Name)) {
		p.skipText(name)
	} else if err := p.children(e, depth); err != nil {
		return err
	}
	content, endTag := p.since(content), p.rest
	if !p.endTag(name) {
		return &Error{p.since(endTag), "Expected the end tag of the open XML element."}
	}
	e.Whole, e.Content = p.since(start), content
	p.markup(p.since(endTag))
	return nil
}

func (p *parser) endTag(name []byte) bool {
	if !p.take("</") || !bytes.Equal(p.name(), name) {
		return false
	}
	p.space()
	return p.take(">")
}

// skipText goes to the first end tag of the name that is in no CDATA section.
func (p *parser) skipText(name []byte) {
	for mayHaveSections := true; len(p.rest) > 0; {
		at := bytes.IndexByte(p.rest, '<')
		if at < 0 {
			p.rest = p.rest[len(p.rest):]
			return
		}
		p.rest = p.rest[at:]
		from := p.rest
		if mayHaveSections && startsWith(from, cdataStart) {
			mayHaveSections = p.skip(cdataStart, cdataEnd) == nil
			continue
		}
		if p.endTag(name) {
			p.rest = from
			return
		}
		p.rest = from[1:]
	}
}

func (p *parser) attributes(e *Element) *Error {
	for {
		p.space()
		start := p.rest
		name := p.name()
		if len(name) == 0 {
			return nil
		}
		if len(e.Attributes) == MaxAttributes {
			return &Error{name, fmt.Sprintf("Expected at most %d attributes in an XML tag, which is the limit.", MaxAttributes)}
		}
		p.space()
		assigned := p.take("=")
		p.space()
		if !assigned || !startsWith(p.rest, `"`) && !startsWith(p.rest, "'") {
			return &Error{p.since(start), "Expected a quoted value after the name of an XML attribute."}
		}
		value, rest, closed := bytes.Cut(p.rest[1:], p.rest[:1])
		if !closed {
			return &Error{start, "Expected the closing quote of an XML attribute."}
		}
		e.Attributes, p.rest = append(e.Attributes, Attribute{local(name), value}), rest
	}
}

func (p *parser) take(prefix string) bool {
	found := startsWith(p.rest, prefix)
	if found {
		p.rest = p.rest[len(prefix):]
	}
	return found
}

func (p *parser) space() {
	for len(p.rest) > 0 && p.rest[0] <= ' ' {
		p.rest = p.rest[1:]
	}
}

var endsName = [256]bool{'<': true, '>': true, '/': true, '=': true, '"': true, '\'': true}

func (p *parser) name() []byte {
	start, size := p.rest, 0
	for size < len(start) && start[size] > ' ' && !endsName[start[size]] {
		size++
	}
	p.rest = start[size:]
	return start[:size]
}

func local(name []byte) []byte { return name[bytes.LastIndexByte(name, ':')+1:] }
