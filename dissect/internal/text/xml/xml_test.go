package xml

import (
	"strings"
	"testing"
)

func TestTextIsResolvedAndNothingElseIsExpanded(t *testing.T) {
	t.Parallel()
	for written, want := range map[string]string{
		"&lt;&amp;&#35;&#x416;&quot;":   `<&#Ж"`,
		"a\r\nb\rc&#13;&#10;":           "a\nb\nc\r\n",
		"<![CDATA[&amp;</t>]]>&amp;":    "&amp;</t>&",
		"a<!-- b -->c":                  "ac",
		"R&D <3 &big; &#xd800; <!-- &#": "R&D <3 &big; &#xd800; <!-- &#",
		"caf\xe9":                       "café",
	} {
		document, err := Parse([]byte(`<?xml version="1.0"?><!DOCTYPE r [<!ENTITY big SYSTEM "file:///x>">]><p:r><t>`+written+"</t ></p:r>"), "t")
		if got := document.Child("r").Child("t").Text(); err != nil || got != want {
			t.Errorf("%q: got %q and %+v, want %q", written, got, err, want)
		}
	}
}

func TestElementsAreKnownByLocalNames(t *testing.T) {
	t.Parallel()
	document, err := Parse([]byte(`<a:rule id = 'one>'><b><c:d c:e="f"/></b></a:rule><rule/>`))
	if err != nil || len(document.Children) != 2 || string(document.Child("rule").Attribute("id")) != "one>" ||
		string(document.Find("d").Attribute("e")) != "f" || string(document.Find("b").Whole) != `<b><c:d c:e="f"/></b>` {
		t.Errorf("got %+v and %+v", document, err)
	}
}

func TestWhatIsWrongWithADocumentIsNamed(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"plain":                               "an XML element",
		"<a><b></a>":                          "end tag of the open",
		"<a/></a>":                            "no end tag",
		"<a b=c/>":                            "quoted value",
		"<a><!-- ":                            "-->",
		strings.Repeat("<a>", MaxDepth+1):     "limit",
		strings.Repeat("<a/>", MaxElements+1): "limit",
		"<a" + strings.Repeat(` b=""`, 33):    "limit",
	} {
		if _, err := Parse([]byte(text)); err == nil || !strings.Contains(err.Text, want) {
			t.Errorf("%.20q: got %+v, want %q", text, err, want)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(`<?xml version="1.0"?><!DOCTYPE r [<!ENTITY e "x">]><p:r a='&#x31;'><!-- c --><t>&amp;<![CDATA[<]]></t><e/></p:r>`))
	f.Fuzz(func(t *testing.T, b []byte) {
		document, _ := Parse(b, "t")
		end := 0
		document.eachMarkup(func(tag []byte) {
			at := cap(b) - cap(tag)
			if at < end || &b[at] != &tag[0] {
				t.Fatalf("%q is out of place", tag)
			}
			end = at + len(tag)
		})
		if text := Text(b); len(text) > 2*len(b) || text != resolve(b) {
			t.Fatalf("%q became %q", b, text)
		}
	})
}

func TestADocumentThatIsReadIntoKeepsNothingOfTheLast(t *testing.T) {
	t.Parallel()
	var document Document
	for _, last := range []string{`<a x="1"><b y="2">text</b><c/></a><d/>`, strings.Repeat(`<a x="1"><b/></a>`, 100)} {
		if err := document.Read([]byte(last)); err != nil {
			t.Fatal(err.Text)
		}
		err := document.Read([]byte(`<e><f>`))
		e := document.Child("e")
		f := e.Child("f")
		if err == nil || len(document.Children) != 1 || len(e.Children) != 1 || len(e.Attributes)+len(f.Attributes)+len(f.Children) > 0 || f.Content != nil {
			t.Errorf("after %.20q: got %+v with %+v, and %+v", last, e, f, err)
		}
	}
}
