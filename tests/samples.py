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
