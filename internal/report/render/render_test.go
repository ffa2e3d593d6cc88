package render

import (
	"bufio"
	"math/rand/v2"
	"regexp"
	"strings"
	"testing"
)

func TestCSVCellsStayWhatTheyAre(t *testing.T) {
	t.Parallel()
	var file strings.Builder
	out := bufio.NewWriter(&file)
	err := NewCSV(out, "h").Row("=1+1", "+4930123", " @x", "-2+3", "001010000000101", "4915550101234", "12e45678", "951.10", "951", "0.8", "*100#", "a,\"b\"\nc")
	want := "\ufeffh\n'=1+1,'+4930123,' @x,'-2+3,'001010000000101,'4915550101234,'12e45678,'951.10,951,0.8,*100#,\"a,\"\"b\"\"\nc\"\n"
	if out.Flush() != nil || err != nil || file.String() != want {
		t.Errorf("got  %q\nwant %q", file.String(), want)
	}
}

func TestWhichCellsAreGuarded(t *testing.T) {
	t.Parallel()
	// These state the rules more briefly than the code does, but take many times as long.
	plain := regexp.MustCompile(`^-?(0|[1-9]\d{0,8})(\.\d*[1-9])?$`)
	mangled := regexp.MustCompile(`^[\s\p{Cf}]*[=+\-@＝＋－＠]|^[\t\r\n']|^[\d\s.,/-]+([eE][+-]?\d+)?$`)
	pieces := strings.Split("0|1|7|12345|.|,|/|-|+|e|E|=|@|＝|'| |\t|\n|\v|\u200b|x|\xff", "|")
	random := rand.New(rand.NewPCG(1, 2))
	for range 50_000 {
		cell := ""
		for range random.IntN(6) {
			cell += pieces[random.IntN(len(pieces))]
		}
		if want := mangled.MatchString(cell) && !plain.MatchString(cell); isMangled(cell) != want {
			t.Fatalf("%q is guarded: %v, want %v", cell, !want, want)
		}
	}
}
