package mysql

import (
	"net/url"
	"path/filepath"
	"strings"
	"testing"

	"graphgen/core/fault"
)

// FuzzAddress only reads addresses, and never connects. An address must always mean the same, and a password that is
// properly encoded must be neither changed nor shown.
func FuzzAddress(f *testing.F) {
	for _, place := range []string{
		"host:3306/shop", "[::1]/shop?ssl-mode=PREFERRED&connect_timeout=5", "/shop?charset=latin1&unix_socket=/run/my.sock",
		"host/shop?ssl_verify_cert=true&ssl_check_hostname=off&ssl_ca=ca.pem", "host?tls=skip-verify&sslmode=disabled",
	} {
		f.Add(place, "p@ss/#")
	}
	f.Fuzz(func(t *testing.T, place, password string) {
		if namesFileOutsideFolder(place) {
			return
		}
		const secret = "Xq7Zk2Wv"
		text := "mysql://" + url.UserPassword("ann", secret+password).String() + "@" + place
		first, err := parseAddress(text)
		if err != nil {
			if !fault.Is(err, fault.Source) || strings.Contains(err.Error(), secret) && !strings.Contains(place, secret) {
				t.Fatal(err)
			}
			return
		}
		if !strings.Contains(place, "@") && first.config.Passwd != secret+password {
			t.Errorf("the password became %q", first.config.Passwd)
		}
		if strings.Contains(first.label, secret) && !strings.Contains(place, secret) {
			t.Errorf("the label is %q", first.label)
		}
		for range 4 {
			again, err := parseAddress(text)
			if err != nil || again.config.FormatDSN() != first.config.FormatDSN() || (again.config.TLS == nil) != (first.config.TLS == nil) {
				t.Fatalf("%s was read in two ways: %v", text, err)
			}
		}
	})
}

// namesFileOutsideFolder keeps the fuzzer from opening whatever file of the machine it happens to spell.
func namesFileOutsideFolder(place string) bool {
	_, query, _ := strings.Cut(place, "?")
	options, _ := url.ParseQuery(query)
	for name, values := range options {
		for _, path := range values {
			if strings.HasPrefix(strings.ToLower(name), "ssl") && path != "" && !filepath.IsLocal(path) {
				return true
			}
		}
	}
	return false
}
