"""One small set, written as many programs would write it.

The set is ((ant,bee),(cat,dog),eel) twice and ((ant,bee),(cat,eel),dog) once.
"""

import re

PLAIN = "((ant,bee),(cat,dog),eel);\n((ant,bee),(cat,dog),eel);\n((ant,bee),(cat,eel),dog);\n"
EXPECTED = "((ant,bee)3,(cat,dog)2,eel);"

SAMPLES = {
    "plain": PLAIN,
    "one line": PLAIN.replace("\n", " "),
    "wrapped, no last semicolon": PLAIN.replace(",", ",\n  ").replace(";", ";\n")[:-3],
    "phylip header": "5 3\n" + PLAIN,
    "remarks": "# from run 7\n[a [nested] remark; with = signs]\n" + PLAIN + "[the end]\n",
    "supports": "((ant,bee)95.2/100:1,(cat,dog):0.1[87],eel);((ant,bee)'x y',(cat,dog)1.00,eel)root:0;"
    "((ant,bee)n1,(cat,eel)100,dog):0.0;",
    "comments everywhere": "[&R]([a]([b]ant[&x={1,2}]:[&r=1]1[c],bee[&&NHX:S=it's])[&p=1]:[d]2[e],"
    "(cat,dog)[f]9[g],eel)[h];[&R]((ant,bee),(cat,dog),eel);[&r] ((ant,bee),(cat,eel),dog);",
    "lengths": "((ant:1e-3,bee:-0.5):1E+2,(cat:.5,dog:5.):+1,eel:NaN);((ant : 1 , bee),(cat,dog):NA,eel);"
    "((ant,bee),(cat,eel),dog);",
    "single children": "((((ant),bee)),((cat,dog)),eel);(((ant,bee),(cat,dog),((eel))));((ant,bee),(cat,eel),dog);",
    "quotes": """(('ant',"bee"),(cat,dog),eel);((ant,bee),('cat','dog'),eel);((ant,bee),(cat,eel),dog);""",
    "mrbayes": """#NEXUS
[ID: 123]
[Param: tree]
begin trees;
   translate
       1 eel,
       2 dog,
       3 cat,
       4 bee,
       5 ant;
   tree gen.0 = [&U] ((5:2.0e-02,4:2.0e-02):2.0e-02,(3:1,2:1):1,1:1);
   tree gen.100 = [&U] ((5,4),(3,2),1);
   tree gen.200 = [&U] ((5,4),(3,1),2);
""",
    "beast": """#NEXUS

Begin taxa;
\tDimensions ntax=5;
\tTaxlabels
\t\tant bee cat 'dog' eel
\t\t;
End;
Begin trees;
\tTranslate
\t\t1 ant, 2 bee, 3 cat, 4 'dog', 5 eel
;
tree STATE_0 [&lnP=-1.5,posterior=-2] = [&R] ((1[&rate=0.5]:1,2:[&rate=1]1):1,(3,4),5);
tree STATE_1 [&lnP=-1.5;x] = [&R] ((1,2),(3,4),5);
tree STATE_2 = [&R] ((1,2),(3,5),4);
End;
""",
    "taxon numbers": "#nexus begin taxa; taxlabels eel dog cat bee ant; end;\nBEGIN TREES; TREE * a=((5,4),(3,2),1);\n"
    "UTREE 'b = c' = ((ant,4),(3,dog),1); Tree c = ((5,4),(3,1),2); ENDBLOCK;",
    "several blocks": """#NEXUS
begin data; dimensions ntax=5 nchar=2; matrix ant A(CG) bee AC cat AC dog AC eel AC; end;
begin trees; translate 1 ant, 2 bee, 3 cat, 4 dog, 5 eel; tree a = ((1,2),(3,4),5); end;
begin paup; [tree no = (x,y,z); [really]] tree ignored; log file='a;b'; end;
begin trees; translate 5 ant, 4 bee, 3 cat, 2 dog, 1 eel,; tree b = ((5,4),(3,2),1); end;
begin trees; tree c = ((ant,bee),(cat,eel),dog); end;
begin figtree; set a.b="x"; end;
""",
    "mesquite": """#NEXUS
BEGIN TAXA; TITLE Animals; TAXLABELS ant bee cat dog eel; END;
BEGIN TAXA; TITLE 'Other taxa'; TAXLABELS v w x y z; END;
BEGIN TREES; Title 'Trees from "a"'; LINK Taxa = Animals;
TREE 'one+' = ((1,2),(3,4),5); TREE two = ((1,2),(3,4),5); TREE three = ((1,2),(3,5),4);
END;
""",
    "paup weights": "#NEXUS\nbegin trees;\ntree a = [&U] [&W 3/2] ((ant,bee),(cat,dog),eel);\n"
    "tree b [&W 0.5] = ((ant,bee),(cat,dog),eel);\ntree c = ((ant,bee),(cat,eel),dog);\nend;\n",
    "revbayes": "Iteration\tPosterior\tpsi\talpha\n"
    + "".join(f"{i}\t-1.5\t{line.replace('ant', 'ant[&index=1]')}\t0.3\n" for i, line in enumerate(PLAIN.split())),
    "quoted table": '"step"\t"tree"\n' + "".join(f'"{i}"\t{i}\t"{line}"\n' for i, line in enumerate(PLAIN.split())),
    "tnt": "tread 'three trees; from TNT'\n((ant bee )(cat dog )eel )*\n((ant bee )(cat dog )eel )*\n"
    "((ant bee )(cat eel )dog );\nproc-;\n",
    "tnt numbers and tags": "mxram 100;\nxread 'five\\' 3 5\neel 0[01]1\ndog 000\ncat\n01\n1\nbee 111\nant ???;\n"
    "tread ((4=1 3 =2 )=3 (2=1 1=1 )=0 0=7 )*((4 3 )=[4]/90 (2 1 )=? 0 =/ )*((ant 3 )(2 0 )1 );\nproc/;\n",
    "matrix rows": "#NEXUS\nbegin data; dimensions ntax=5 nchar=4; format interleave; matrix\n"
    + "[ 12 ]\neel AC\ndog AC\n'cat' A{CG}\nbee AC\nant AC\n\n" * 2
    + ";end;\nbegin trees; tree a=((5,4),(3,2),1); tree b=((ant,4),(3,2),1); tree c=((5,4),(3,1),2); end;",
    "nexus in any case": "#NEXUS begin trees; tree a=((ant,bee),(cat,dog),eel); tree b=((ANT,Bee),(cat,dog),eel);"
    "tree c=((ant,bee),(cat,EEL),dog); end;",
    "bpp": "".join(
        re.sub(r"\w+|\)(?!;)", rf"\g<0> #0.00{i}: 0.1", line).replace(";", " #0.02; 5\n").replace(",", ", ")
        for i, line in enumerate(PLAIN.split())
    ),
    "one column": "psi\n" + PLAIN.replace("\n", "\t\n"),
    "one quoted column": '"x"\n' + "".join(f'"{line[:-1]}"\n' for line in PLAIN.split()),
    "a title": "My three trees\n\n" + PLAIN.replace(",", ",\n"),
    "named trees": "OG01: {}\ngene 2 = [&R] {}\n'a (b)' {}\n".format(*PLAIN.split()),
    "names on lines of their own": ">one\n{}\n\n>two\n{}\n>three\n{}\n".format(*PLAIN.split()),
    "a table below a title": "Genes\t\n\t\nname\ttree\na\t{}\nb\t{}\nc\t{}\n".format(*PLAIN.split()),
    "joined logs": "Iteration\tpsi\n0\t{}\n1\t{}\nIteration\tpsi\n0\t{}\n".format(*PLAIN.split()),
    "phylip weights": "((ant,bee),(cat,dog),eel)[0.5000];\n" * 4 + "((ant,bee),\n(cat,eel),dog);\n",
    "no lengths": "((ant:-nan,bee:inf):-Inf,(cat:{0,0.5:1,0.5},dog:{1,2}):{0,1},eel:-nan(ind));"
    "((ant:1,bee:1):95:0.5,(cat:1,dog:1):0.4:2,eel:1);((ant,bee),(cat,eel),dog);",
    "sampled ancestors": "(((ant:1)bee[&index=2]:1)Hymenoptera,((cat)dog)90,eel);((ant,bee),(cat,dog),eel);"
    "((bee)'ant',((cat)cat,eel),dog);",
    "nexml": '<nexml xmlns="http://www.nexml.org/2009"><otus id="o">'
    + "".join(f'<otu id="o{name}" label="{name}"/>' for name in ("ant", "bee", "cat", "dog", "eel"))
    + '</otus><trees id="t" otus="o">'
    + "".join(
        '<tree><node id="r"/><node id="x"/><node id="y"/><edge source="r" target="x"/><edge source="r" target="y"/>'
        + "".join(
            f'<node id="{name}" otu="o{name}"/><edge source="{parent}" target="{name}"/>'
            for name, parent in zip(re.findall(r"\w+", line), "xxyyr", strict=True)
        )
        + "</tree>"
        for line in PLAIN.split()
    )
    + "</trees></nexml>",
    "phyloxml": '<?xml version="1.0" encoding="UTF-8"?>\n<phyloxml xmlns="http://www.phyloxml.org">'
    + "".join(
        '<phylogeny rooted="true">'
        + re.sub(r"\w+", r"(<name>\g<0></name>)", line[:-1])
        .replace("(", "<clade>")
        .replace(")", "</clade>")
        .replace(",", "")
        + "</phylogeny>"
        for line in PLAIN.split()
    )
    + "</phyloxml>\n",
}
