<?xml version="1.0"?>
<asdf><reproduction_setup>
  <loudspeaker weight="0.5"><position x="2" y="0.5"/></loudspeaker>
  <skip number="2"/>
  <loudspeaker model="subwoofer"><position x="1" y="1"/></loudspeaker>
  <linear_array number="3"><first><position x="-2" y="1"/></first><last><position x="-2" y="-1"/></last></linear_array>
  <circular_array number="3">
    <center><position x="1" y="0"/></center><first><position x="1" y="2"/></first><second><angle azimuth="90"/></second>
  </circular_array>
</reproduction_setup></asdf>
