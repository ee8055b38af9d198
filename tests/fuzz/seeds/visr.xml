<panningConfiguration><loudspeaker id="M+030" channel="1" gainDB="-2" delay="0.001"><polar az="30" el="0" r="2"/></loudspeaker><subwoofer channel="2"/></panningConfiguration>
