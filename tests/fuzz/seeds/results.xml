<sparql><results><result><binding name="a"><literal datatype="e:t">1</literal></binding></result></results></sparql>
