# Writes the bytes that project.hex spells.
awk '!/^#/ { while (length($0) < 256) $0 = $0 "0"; printf "%s", $0 }' project.hex | basenc --base16 -d
