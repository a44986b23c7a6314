package textfile

import (
	"bytes"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestDecodeGivesOneText(t *testing.T) {
	for name, data := range map[string]string{
		"plain":             "aé\nb",
		"BOM":               "\ufeffaé\nb",
		"CRLF":              "aé\r\nb",
		"CR":                "aé\rb",
		"UTF-16LE":          "\xff\xfea\x00\xe9\x00\r\x00\n\x00b\x00",
		"UTF-16BE":          "\xfe\xff\x00a\x00\xe9\x00\n\x00b",
		"UTF-16LE unmarked": "a\x00\xe9\x00\n\x00b\x00",
		"UTF-16BE unmarked": "\x00a\x00\xe9\x00\n\x00b",
		"UTF-32LE":          "\xff\xfe\x00\x00a\x00\x00\x00\xe9\x00\x00\x00\n\x00\x00\x00b\x00\x00\x00",
	} {
		if got, err := Decode([]byte(data)); err != nil || string(got) != "aé\nb" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestReadNamesTheFileAndTheFault(t *testing.T) {
	for data, want := range map[string]string{
		"a\nb\xe9":        "line 2 is not valid UTF-8",
		"ELF\x00\x00":     "not a text file",
		"0123456789abcde": "limit of 10 bytes",
	} {
		path := filepath.Join(t.TempDir(), "input.txt")
		if err := os.WriteFile(path, []byte(data), 0o600); err != nil {
			t.Fatal(err)
		}
		_, err := Read(path, 10)
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), path) {
			t.Errorf("%q: error %v, want the path and %q", data, err, want)
		}
	}
}

// FuzzDecode holds that decoded text is clean UTF-8, which decodes to itself.
func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"\ufeffaé\r\nb\r", "\xff\xfea\x00\r\x00", "\x00a\xd8\x00", "\x00\x00\xfe\xff\x00\x00\x00a"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := Decode(data)
		if err != nil {
			return
		}
		again, err := Decode(text)
		if !utf8.Valid(text) || bytes.ContainsAny(text, "\r\x00") || err != nil || !bytes.Equal(again, text) {
			t.Errorf("got %q, and from that %q, %v", text, again, err)
		}
	})
}
