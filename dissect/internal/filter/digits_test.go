package filter

import "testing"

func TestRequiredDigits(t *testing.T) {
	t.Parallel()
	for text, want := range map[string]string{
		`toy.text == "12345"`: "12345",
		`toy.text contains "0012345" or toy.words contains "12345"`:    "12345",
		`toy.port == 80 and (toy.text == 12345 || toy.text == 123456)`: "12345",
		`toy.text == "12345" || toy.text == "54321"`:                   "",
		`toy.text == "12345" || toy.port == 12345`:                     "",
		`toy.text == "12345" ^^ toy.port && toy.text == "12345"`:       "",
		`!(toy.text == "12345")`:                                       "",
		`toy.text != "12345"`:                                          "",
		`toy.text == "12a45"`:                                          "",
	} {
		f, err := Parse(text)
		if err != nil {
			t.Fatal(text, err)
		}
		if got := f.RequiredDigits(func(name string) bool { return name != "toy.port" }); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
