// Package xml reads the small XML documents that SIP and XCAP carry. All that
// it gives are plain sub-slices of the input, so a field.Tree can locate them.
//
// It reads no document type and fetches nothing. The only references that it
// resolves are the five predefined ones and those by number. Namespaces are
// left aside: elements and attributes are known by their local names.
package xml

// The limits of a document.
const (
	MaxDepth      = 32
	MaxElements   = 2048
	MaxAttributes = 32
)

// Error tells what was expected at some bytes. Its text holds nothing of the input.
type Error struct {
	At   []byte
	Text string
}

// Document holds the elements at the top. A fragment may have several.
type Document struct {
	Element
	// textOnly is as it was given to Parse.
	textOnly []string
	// all holds every element that was ever read into it, to be used again.
	all []*Element
}

// Element is an element. Its methods accept nil, so that a path can be followed without checks.
type Element struct {
	// Name is the local name, without a prefix.
	Name []byte
	// Whole runs from the start tag to the end tag, and Content lies between the two.
	Whole, Content []byte
	Attributes     []Attribute
	Children       []*Element
}

// Attribute has a local name, and a value as it is written between its quotes.
type Attribute struct{ Name, Value []byte }

// Is tells whether the element has the local name.
func (e *Element) Is(name string) bool { return e != nil && string(e.Name) == name }

// Child gives the first child of a name, or nil.
func (e *Element) Child(name string) *Element {
	if e != nil {
		for _, child := range e.Children {
			if child.Is(name) {
				return child
			}
		}
	}
	return nil
}

// Find gives the first element of a name at any depth below e, or nil.
func (e *Element) Find(name string) *Element {
	if e != nil {
		for _, child := range e.Children {
			if child.Is(name) {
				return child
			}
			if found := child.Find(name); found != nil {
				return found
			}
		}
	}
	return nil
}

// Attribute gives an attribute's value as it is written, or nil.
func (e *Element) Attribute(name string) []byte {
	if e != nil {
		for _, attribute := range e.Attributes {
			if string(attribute.Name) == name {
				return attribute.Value
			}
		}
	}
	return nil
}

// Text gives the value of an element that has no children.
func (e *Element) Text() string {
	if e == nil || len(e.Children) > 0 {
		return ""
	}
	return Text(e.Content)
}
