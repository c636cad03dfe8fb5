module github.com/y3/y3/releases

go 1.26

replace github.com/y3/y3 => ../

require (
	github.com/y3/y3 v0.0.0-00010101000000-000000000000
	github.com/stretchr/testify v1.12.1
)

require (
	github.com/modern-go/reflect2 v1.0.2 // indirect
	go.yaml.in/yaml/v3 v3.0.5 // indirect
)
