package nodes

import (
	"bytes"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
)

func read(t *testing.T, text string) *Names {
	t.Helper()
	file, err := ReadCSV([]byte(text))
	if err != nil {
		t.Fatalf("%q: %v", text, err)
	}
	names, err := new(Names).With(file.Entries...)
	if err != nil {
		t.Fatal(err)
	}
	return names
}

func TestTheMostExactEntryNamesAnAddress(t *testing.T) {
	t.Parallel()
	names := read(t, "49*,Germany\n49155*,Operator\n+49 155 5000-1,HLR\n1-1-1,STP\n0.23.1,MSC\n300,BSC\n10.0.0.0/8,Core\n10.1.2.3/16,Lab\n2001:DB8::1,Six\narfcn 871,Cell")
	for address, want := range map[string]string{
		"4915550001": "HLR", "4915550002": "Operator", "4930": "Germany", "33": "", "PC 2057": "STP", "PC 65793": "STP", "PC 185": "MSC", "PC 300": "BSC",
		"PC 49": "", "10.1.9.9": "Lab", "10.2.0.1": "Core", "49.0.0.1": "", "2001:db8::1": "Six", "ARFCN 871": "Cell", "": "",
	} {
		if got := names.Name(address); got != want {
			t.Errorf("%q is named %q, want %q", address, got, want)
		}
	}
}

func TestFilesAsSpreadsheetsSaveThem(t *testing.T) {
	t.Parallel()
	want := []Entry{{"4915550001", "HLR Köln, 2"}, {"PC 2057", "STP"}}
	var exported bytes.Buffer
	if names, _ := new(Names).With(want...); names.WriteCSV(&exported) != nil {
		t.Fatal("not written")
	}
	var utf16 []byte
	for _, r := range "\ufeffHLR Köln, 2\t4915550001\r\nSTP\tPC 2057\r\n" {
		utf16 = append(utf16, byte(r), byte(r>>8))
	}
	for _, text := range []string{
		exported.String(), string(utf16),
		"sep=;\r\nAdresse;Bezeichnung\r\n=\"4915550001\";HLR Köln, 2\r\n;\r\npc 2057;STP",
		"Our nodes,,,\n\nSite,Node name,Global Title,Point code\nWest,\"HLR Köln, 2\",\"4,915,550,001\",\nEast, STP ,,2057.0\nNorth,,,\n",
	} {
		if diff := cmp.Diff(want, read(t, text).Entries()); diff != "" {
			t.Errorf("%q: %s", text, diff)
		}
	}
}

func TestABadFileNamesItsLineAndTheRemedy(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		"address,name\n4.91555E+12,HLR": "line 2: \"4.91555E+12\" has been rounded",
		"4,91555E+12;HLR":               "has been rounded",
		"491,A\n\n01/02/2001,B":         "line 3: \"01/02/2001\" is not a global title",
		"491,A\n+491,B":                 "named both",
		"491,HLR, Berlin":               "needs headings",
		"491,A\n492,HLR, Berlin":        "more columns",
		"491,\"A\n492,B\n":              "quotation mark",
		"491,Köln\n492,\xff":            "line 2: this is not UTF-8",
		"491;HLR K\xf6ln":               "“CSV UTF-8”",
		"4\x009\x001\x00,\x00A\x00":     "save the file as UTF-8",
		"491,2057":                      "no name",
		"name,pc\nA,99999999":           "is not",
		"PK\x03\x04":                    "save it as CSV",
		"":                              "no names",
	} {
		if _, err := ReadCSV([]byte(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: %v", text, err)
		}
	}
}
